// The listing of an object file, with its breakpoints and its fault.

import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { Code, Instruction, Machine } from "../answers";
import { breakpoints } from "../editor/breakpoints";
import { listingColours } from "../editor/colours";
import { Pane, readOnly } from "../editor/pane";

export class InstructionsView extends Pane {
  code: Code | null = null;

  constructor(id: string, label: string) {
    super(id, label, [readOnly, listingColours, breakpoints]);
  }

  show(code: Code | null): void {
    this.code = code;
    this.text = code?.listing ?? "";
    this.markLine(undefined);
    this.showFaults([]);
  }

  at(address: number | undefined): Instruction | undefined {
    return this.code?.instructions.find((instruction) => instruction.address === address);
  }

  /** Underlines them, and scrolls to the last. */
  showFaults(faults: Machine["faults"]): void {
    const { state } = this.view;
    const underlines = faults.flatMap(({ address, text }): Diagnostic[] => {
      const row = this.at(address)?.row;
      if (!row) return [];
      this.reveal(row, "center");
      const { from, to } = state.doc.line(row);
      return [{ from, to, severity: "error", message: text }];
    });
    this.view.dispatch(setDiagnostics(this.view.state, underlines));
  }
}
