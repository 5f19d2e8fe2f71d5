// A text that the user edits, with its problems underlined and listed below it.

import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import type { Problem } from "../answers";
import { byId, make, prose } from "../dom";
import { Pane } from "./pane";

export class Editor extends Pane {
  private readonly list = make("ul", "problems");
  /** The text that the problems are about. A fix would spoil any other. */
  private judged = this.view.state.doc;

  constructor(id: string, label: string, doc: string, extensions: Extension, onEdit: (text: string) => void) {
    const listener = EditorView.updateListener.of((update) => update.docChanged && onEdit(update.state.doc.toString()));
    super(id, label, [extensions, lineNumbers(), keymap.of(lintKeymap), listener], doc);
    byId(id).append(this.list);
  }

  showProblems(problems: Problem[]): void {
    this.judged = this.view.state.doc;
    this.view.dispatch(setDiagnostics(this.view.state, problems.map((problem) => this.underline(problem))));
    this.list.replaceChildren(...problems.map((problem) => this.entry(problem)));
  }

  private underline({ span: [from, to], severity, message, details, fix }: Problem): Diagnostic {
    const actions = fix ? [{ name: fix.title, apply: () => this.apply(fix) }] : [];
    return { from, to, severity: severity === "note" ? "info" : severity, message: [message, ...details].join("\n"), actions };
  }

  private entry({ span, severity, message, details, fix }: Problem): HTMLElement {
    const button = (className: string, text: string, onclick: () => void): HTMLElement =>
      Object.assign(make("button", className, ...prose(text)), { onclick });
    return make(
      "li",
      severity,
      button("message", `Line ${this.lineAt(span[0])}: ${message}`, () => this.goTo(span[0])),
      fix ? button("fix", fix.title, () => this.apply(fix)) : "",
      make("pre", "", details.join("\n")),
    );
  }

  private apply({ span: [from, to], insert }: NonNullable<Problem["fix"]>): void {
    if (this.judged !== this.view.state.doc) return;
    this.view.dispatch({ changes: { from, to, insert } });
    this.goTo(from + insert.length);
  }

  private goTo(position: number): void {
    this.view.dispatch({ selection: { anchor: Math.min(position, this.view.state.doc.length) }, scrollIntoView: true });
    this.view.focus();
  }
}
