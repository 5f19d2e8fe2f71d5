// VS Code cannot run here, so the extension gets stand-ins for it and for its client library.

const assert = require("node:assert");
const Module = require("node:module");
const { test } = require("node:test");

test("servers follow the settings and the open files", async () => {
  const running = new Set();
  const on = {};
  const settings = { languages: { "**/*.tree": "Tree.atg" } };
  const workspace = {
    textDocuments: [],
    getConfiguration: () => ({ get: (key, otherwise) => settings[key] ?? otherwise }),
    onDidChangeConfiguration: (listener) => (on.settings = listener),
    onDidGrantWorkspaceTrust: (listener) => (on.trust = listener),
    onDidOpenTextDocument: (listener) => (on.open = listener),
  };
  class LanguageClient {
    constructor(_, name, { command, args }) {
      Object.assign(this, { name, call: [command, ...args].join(" ") });
    }
    start = async () => running.add(this);
    stop = async () => running.delete(this);
  }
  const standIns = { vscode: { workspace }, "vscode-languageclient/node": { LanguageClient } };
  const load = Module._load;
  Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);
  const extension = require("../extension.js");
  const calls = () => [...running].map((client) => client.call);

  await extension.activate({ subscriptions: [] });
  assert.deepEqual(calls(), ["cocors lsp --grammar Tree.atg"]);
  workspace.textDocuments.push({ languageId: "atg" }, { languageId: "atg" });
  await Promise.all(workspace.textDocuments.map(on.open));
  assert.deepEqual(calls(), ["cocors lsp --grammar Tree.atg", "cocors lsp"]);
  Object.assign(settings, { command: "/opt/cocors", languages: {}, checkOnSave: true });
  await on.settings({ affectsConfiguration: () => true });
  assert.deepEqual(calls(), ["/opt/cocors lsp"]);
  workspace.isTrusted = true;
  await on.trust();
  assert.deepEqual(calls(), ["/opt/cocors lsp --check-on-save"]);
  await extension.deactivate();
  assert.deepEqual(calls(), []);
});
