// The listing of an object file, with its breakpoints and its fault.

import { setDiagnostics } from "@codemirror/lint";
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
    this.showFault(null);
  }

  at(address: number | undefined): Instruction | undefined {
    return this.code?.instructions.find((instruction) => instruction.address === address);
  }

  showFault(fault: Machine["fault"]): void {
    const row = this.at(fault?.address)?.row;
    const { state } = this.view;
    const lines = row ? [state.doc.line(row)] : [];
    const message = fault?.lines.join("\n") ?? "";
    this.view.dispatch(setDiagnostics(state, lines.map(({ from, to }) => ({ from, to, severity: "error", message }))));
  }
}
