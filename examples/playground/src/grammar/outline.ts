// The tree or the tokens. Pointing at a line marks its text in the input, and the reverse.

import type { Outline, Span } from "../answers";
import { listingColours } from "../editor/colours";
import { Pane, pointing, readOnly } from "../editor/pane";

export class OutlineView {
  private readonly pane: Pane;
  private spans: Span[] = [];

  constructor(id: string, label: string, input: Pane) {
    const follow = pointing((position) => {
      const line = this.pane.lineAt(position);
      input.markSpan(this.spans[line - 1]);
    });
    this.pane = new Pane(id, label, [readOnly, listingColours, follow]);
  }

  show(outline: Outline | null): void {
    this.spans = outline?.spans ?? [];
    this.pane.text = outline?.text ?? "";
  }

  /** A node comes before its children, so the last line that has the position is the innermost. */
  pointAt(position: number): void {
    this.pane.markLine(this.spans.findLastIndex(([from, to]) => from <= position && position < to) + 1);
  }
}
