// CodeMirror as every view uses it: to edit a text or to read one, with one marked place.

import { syntaxHighlighting } from "@codemirror/language";
import { EditorState, type Extension, type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { EditorView, minimalSetup } from "codemirror";
import type { Span } from "../answers";
import { byId } from "../dom";

const setMark = StateEffect.define<DecorationSet>();
const marked = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setMark))?.value ?? (docChanged ? Decoration.none : old),
  provide: (field) => EditorView.decorations.from(field),
});

export const readOnly = EditorState.readOnly.of(true);

export class Pane {
  readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(id: string, label: string, extensions: Extension, doc = "") {
    const usual = [minimalSetup, syntaxHighlighting(classHighlighter), marked];
    const named = EditorView.contentAttributes.of({ "aria-label": label });
    this.extensions = [usual, named, extensions];
    this.view = new EditorView({ parent: byId(id), doc, extensions: this.extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    if (insert === this.text) return;
    const { view } = this;
    const isAnswer = view.state.readOnly;
    // Out of sight, CodeMirror would draw every line of a text that replaces a short one.
    if (isAnswer && !view.inView) {
      view.setState(EditorState.create({ doc: insert, extensions: this.extensions }));
      return;
    }
    // An answer stays where it is being read.
    const top = isAnswer ? this.lineAt(view.lineBlockAtHeight(view.scrollDOM.scrollTop).from) : 1;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert }, userEvent: "replace" });
    if (top > 1) this.reveal(top, "start");
  }

  reveal(line: number, y: "start" | "center"): void {
    const { doc } = this.view.state;
    this.view.dispatch({ effects: EditorView.scrollIntoView(doc.line(Math.min(line, doc.lines)).from, { y, yMargin: 0 }) });
  }

  lineAt(position: number): number {
    return this.view.state.doc.lineAt(position).number;
  }

  markSpan(span: Span | undefined): void {
    const fits = span && span[0] < span[1] && span[1] <= this.view.state.doc.length;
    this.mark(fits ? Decoration.mark({ class: "marked" }).range(...span) : undefined);
  }

  markLine(line: number | undefined): void {
    const { doc } = this.view.state;
    const fits = line && line <= doc.lines;
    this.mark(fits ? Decoration.line({ class: "marked" }).range(doc.line(line).from) : undefined);
  }

  private mark(range: Range<Decoration> | undefined): void {
    const scroll = range ? [EditorView.scrollIntoView(range.from, { yMargin: 40 })] : [];
    this.view.dispatch({ effects: [setMark.of(Decoration.set(range ?? [])), ...scroll] });
  }
}

/** Reports the position under the mouse as it moves, and that of the cursor. */
export function pointing(onPoint: (position: number) => void): Extension {
  return [
    EditorView.domEventHandlers({ mousemove: (event, view) => onPoint(view.posAtCoords(event, false)) }),
    EditorView.updateListener.of(({ selectionSet, docChanged, state }) => {
      if (selectionSet && !docChanged) onPoint(state.selection.main.head);
    }),
  ];
}
