// @ts-check
// Starts one server for grammars, and one for each language in the setting `cocors.languages`.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient[]} */
let clients = [];
/** @type {Promise<void>} Restarts wait for each other, so that none leaves a server behind. */
let restarted = Promise.resolve();

/**
 * @param {string} name
 * @param {string[]} args
 * @param {import("vscode-languageclient").DocumentFilter} files
 * @returns {LanguageClient}
 */
function client(name, args, files) {
  const command = vscode.workspace.getConfiguration("cocors").get("command", "cocors");
  return new LanguageClient("cocors", name, { command, args }, { documentSelector: [files] });
}

/** @returns {Promise<void>} */
async function restart() {
  await deactivate();
  /** @type {Record<string, string>} */
  const languages = vscode.workspace.getConfiguration("cocors").get("languages", {});
  clients = Object.entries(languages).map(([pattern, grammar]) =>
    client(`cocors: ${grammar}`, ["lsp", "--grammar", grammar], { pattern }),
  );
  if (vscode.workspace.textDocuments.some(isGrammar)) {
    // cargo runs the workspace's build scripts, so the user's own setting needs its trust too.
    const checks =
      vscode.workspace.isTrusted &&
      vscode.workspace.getConfiguration("cocors").get("checkOnSave", false);
    const args = checks ? ["lsp", "--check-on-save"] : ["lsp"];
    clients.push(client("cocors", args, { language: "atg" }));
  }
  // A client that cannot start tells the user by itself.
  await Promise.allSettled(clients.map((each) => each.start()));
}

/**
 * @param {vscode.TextDocument} document
 * @returns {boolean}
 */
function isGrammar(document) {
  return document.languageId === "atg";
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
function activate(context) {
  /** @type {(isNeeded: () => boolean) => Promise<void>} */
  const restartIf = (isNeeded) =>
    (restarted = restarted.then(() => (isNeeded() ? restart() : undefined)));
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) =>
      restartIf(() => change.affectsConfiguration("cocors")),
    ),
    vscode.workspace.onDidGrantWorkspaceTrust(() => restartIf(() => true)),
    vscode.workspace.onDidOpenTextDocument((document) =>
      restartIf(() => isGrammar(document) && !clients.some((each) => each.name === "cocors")),
    ),
  );
  return restartIf(() => true);
}

/** @returns {Promise<void>} */
async function deactivate() {
  await Promise.allSettled(clients.splice(0).map((each) => each.stop()));
}

module.exports = { activate, deactivate };
