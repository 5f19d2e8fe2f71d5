// A grammar and an input, both answered as they are typed.

import type { Parsed } from "../answers";
import { byId, tabs } from "../dom";
import { grammarColours } from "../editor/colours";
import { Editor } from "../editor/editor";
import { pointing } from "../editor/pane";
import { coalesced, Engine } from "../engine";
import type { Opener } from "../files";
import { grammars, offer } from "../samples";
import { change, state } from "../state";
import { showDiagrams } from "./diagrams";
import { OutlineView } from "./outline";
import { RustView } from "./rust";

function verdict({ tree, input }: Parsed): string {
  if (!tree) return "Not parsed: the grammar has errors";
  const errors = input.filter(({ severity }) => severity === "error").length;
  return errors === 0 ? "Accepted" : `${errors} ${errors === 1 ? "error" : "errors"}`;
}

export function grammarPage(): Opener {
  const engine = new Engine();
  let shown = "tree";

  const answer = coalesced(async (isStale) => {
    byId("verdict").textContent = "";
    const texts = [grammar.text, input.text] as const;
    const parsed = await engine.call("parse", ...texts).catch((error: unknown) => {
      byId("verdict").textContent = "No answer";
      tree.show(null);
      throw error;
    });
    if (isStale()) return;
    grammar.showProblems(parsed.grammar);
    input.showProblems(parsed.input);
    input.markSpan(undefined);
    tree.show(parsed.tree);
    byId("verdict").textContent = verdict(parsed);
    if (shown === "tokens") tokens.show(await engine.call("tokens", ...texts));
    else if (shown === "diagrams") showDiagrams(await engine.call("diagrams", texts[0]));
    else if (shown === "rust") rust.show(await engine.call("rust", texts[0]));
  });
  const edited = (field: "grammar" | "input") => (text: string) => {
    change({ [field]: text });
    engine.abandonSlowWork();
    void answer();
  };

  const follow = pointing((position) => {
    input.markSpan(undefined);
    (shown === "tokens" ? tokens : tree).pointAt(position);
  });
  const grammar = new Editor("grammar", "Grammar", state.grammar, grammarColours, edited("grammar"));
  const input: Editor = new Editor("input", "Input", state.input, follow, edited("input"));
  const tree = new OutlineView("tree", "Tree", input);
  const tokens = new OutlineView("tokens", "Tokens", input);
  const rust = new RustView();

  offer("grammar-samples", grammars, (sample) => {
    grammar.text = sample.text;
    input.text = sample.input;
  });
  tabs("results", shown, (panel) => {
    shown = panel;
    void answer();
  });
  return async (kind, bytes) => {
    (kind === "grammar" ? grammar : input).text = await engine.call("decode", bytes);
  };
}
