// Runs the TextMate grammars as VS Code does, with VS Code's grammar for Rust.

const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const editors = path.join(__dirname, "../..");
const read = (...parts) => fs.readFileSync(path.resolve(editors, ...parts), "utf8");
const grammars = { "source.rust": "node_modules/tm-grammars/grammars/rust.json" };
for (const grammar of require("../package.json").contributes.grammars) {
  grammars[grammar.scopeName] = grammar.path;
}
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
    .then(() => oniguruma),
  loadGrammar: async (scope) => JSON.parse(read("vscode", grammars[scope])),
});

// The scopes of each character, and how many rules are open at the end.
async function highlight(name, text) {
  const grammar = await registry.loadGrammar(name.endsWith(".mj") ? "source.microjava" : "source.atg");
  const scopes = [];
  let stack = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    for (let column = 0; column <= line.length; column++) {
      scopes.push(tokens.findLast((token) => token.startIndex <= column).scopes.join(" "));
    }
    stack = ruleStack;
  }
  return { scopes, open: stack.depth - 1 };
}

test("each marked place of the samples has its scope", async () => {
  for (const row of read("samples/expected.txt").trim().split("\n").slice(1)) {
    const [name, marked, scope] = row.split(" | ");
    const text = read("samples", name);
    const start = text.indexOf(marked.replace("^", ""));
    assert(start >= 0, row);
    const found = (await highlight(name, text)).scopes[start + marked.indexOf("^")];
    assert(found.includes(scope), `${row}: ${found}`);
  }
});

test("the highlighting keeps in step through each of the repository's files", async () => {
  const names = process.env.SAMPLES.split("\n");
  assert(names.length > 20);
  for (const name of names) {
    const text = read(name);
    const { scopes, open } = await highlight(name, text);
    assert.equal(open, 0, name);
    assert(!scopes.some((scope) => /invalid\S*atg/.test(scope)), name);
    const isProgram = name.endsWith(".mj");
    const words = [...text.matchAll(isProgram ? /void main/g : /^(COMPILER|PRODUCTIONS|END)\b/gm)];
    assert(words.length > 0, name);
    for (const word of words) {
      assert.match(scopes[word.index], isProgram ? /storage.type/ : /^\S+ keyword.other.section/, name);
    }
  }
});

test("an excerpt without COMPILER is a grammar too", async () => {
  assert.match((await highlight("hover", "Sum<out n: i64>")).scopes[0], /entity.name.function.atg/);
});
