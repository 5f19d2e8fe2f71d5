// A gutter in which a click, or F9, sets and clears a breakpoint.

import { StateEffect, StateField } from "@codemirror/state";
import { type EditorView, gutter, GutterMarker, keymap } from "@codemirror/view";

const toggled = StateEffect.define<number>();

/** Where the lines with a breakpoint start. */
const starts = StateField.define<number[]>({
  create: () => [],
  update(old, transaction) {
    if (transaction.isUserEvent("replace")) return [];
    const { changes, effects, newDoc } = transaction;
    const kept = old.filter((start) => changes.touchesRange(start) !== "cover");
    const all = new Set(kept.map((start) => newDoc.lineAt(changes.mapPos(start, 1)).from));
    for (const effect of effects) if (effect.is(toggled) && !all.delete(effect.value)) all.add(effect.value);
    return [...all];
  },
});

const dot = new (class extends GutterMarker {
  override toDOM = (): Node => document.createTextNode("●");
})();

function toggle(view: EditorView, position: number): boolean {
  view.dispatch({ effects: toggled.of(view.state.doc.lineAt(position).from) });
  return true;
}

export const breakpoints = [
  starts,
  keymap.of([{ key: "F9", run: (view) => toggle(view, view.state.selection.main.head) }]),
  gutter({
    class: "breakpoints",
    renderEmptyElements: true,
    lineMarker: (view, line) => (view.state.field(starts).includes(line.from) ? dot : null),
    lineMarkerChange: (update) => update.transactions.length > 0,
    domEventHandlers: { mousedown: (view, line) => toggle(view, line.from) },
  }),
];

export function linesWithBreakpoints({ state }: EditorView): Set<number> {
  return new Set(state.field(starts).map((start) => state.doc.lineAt(start).number));
}
