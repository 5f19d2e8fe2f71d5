// The buttons and keys that drive a run, and the marks that show where it stands.

import type { Machine } from "../answers";
import { byId } from "../dom";
import { linesWithBreakpoints } from "../editor/breakpoints";
import type { Pane } from "../editor/pane";
import { type Engine, showCrash } from "../engine";
import { Debugger, type Stops } from "./debugger";
import type { InstructionsView } from "./instructions";
import { showMachine } from "./machine";

const eachInstruction: Stops = ({ address }) => address + 1;
const KEYS: Record<string, [forwards: string, backwards: string] | undefined> = {
  F7: ["next-instruction", "previous-instruction"],
  F8: ["run", "run-back"],
  F10: ["next-line", "previous-line"],
};

function progress(machine: Machine | undefined, busy: boolean): string {
  if (!machine) return "Ready";
  const state = busy ? "Running" : machine.fault ? "Failed" : machine.ended ? "Finished" : "Paused";
  return `${state} after ${machine.steps.toLocaleString("en")} ${machine.steps === 1 ? "step" : "steps"}`;
}

export class Controls {
  private run: Debugger | undefined;
  /** Commands take turns, so that no key press is lost. */
  private turn = Promise.resolve();
  /** A long run gives way to the next command. */
  private running = false;

  constructor(private readonly engine: Engine, private readonly source: Pane, private listing: InstructionsView) {
    const eachLine: Stops = (instruction) => instruction.origin?.line ?? 0;
    const commands: Record<string, (run: Debugger) => Promise<void>> = {
      "run": async (run) => {
        if (run.machine?.ended) run.machine = undefined;
        await run.forwards(this.breakpoints());
      },
      "reset": (run) => run.reset(),
      "next-instruction": (run) => run.forwards(eachInstruction),
      "next-line": (run) => run.forwards(eachLine),
      "previous-instruction": (run) => run.backwards(eachInstruction),
      "previous-line": (run) => run.backwards(eachLine),
      "run-back": (run) => run.backwards(this.breakpoints()),
    };
    for (const [id, command] of Object.entries(commands)) byId(id).onclick = () => this.perform(command);
    byId("stop").onclick = () => this.stop();
    const onKey = (event: KeyboardEvent): void => {
      const id = KEYS[event.key]?.[event.shiftKey ? 1 : 0];
      if (!id || byId("microjava-page").hidden) return;
      event.preventDefault();
      byId(id).click();
    };
    addEventListener("keydown", onKey, { capture: true });
  }

  stop(): void {
    this.run?.stop();
  }

  /** Gives up the run, for one of the code in `listing`. With `check`, that starts at once. */
  load(listing: InstructionsView, input: string, check: boolean): void {
    this.stop();
    this.listing = listing;
    this.run = listing.code ? new Debugger(this.engine, listing.code, input, check, (now) => this.show(now, true)) : undefined;
    for (const button of byId("controls").querySelectorAll("button")) {
      button.disabled = !this.run || (check && button.id.endsWith("line"));
    }
    byId("fault").textContent = "";
    this.show(undefined, false);
    if (check) this.perform((run) => run.forwards(() => 0));
  }

  private breakpoints(): Stops {
    const [lines, rows] = [linesWithBreakpoints(this.source.view), linesWithBreakpoints(this.listing.view)];
    return ({ row, origin }) => (rows.has(row) ? 2 * row + 1 : origin && lines.has(origin.line) ? 2 * origin.line : 0);
  }

  private perform(command: (run: Debugger) => Promise<void>): void {
    const { run } = this;
    if (this.running) this.stop();
    this.turn = this.turn.then(async () => {
      if (!run || run !== this.run) return;
      await command(run).catch((error: unknown) => {
        run.machine = undefined;
        showCrash(error);
      });
      if (run === this.run) this.show(run.machine, false);
    });
  }

  private show(machine: Machine | undefined, busy: boolean): void {
    const { listing } = this;
    this.running = busy;
    byId("progress").textContent = this.run ? progress(machine, busy) : "Nothing to run";
    showMachine(machine, listing);
    // A fault stays in view, so that one can go back and step up to it.
    if (machine?.fault) {
      byId("fault").textContent = machine.fault.lines.join("\n");
      listing.showFault(machine.fault);
    }
    const next = busy || (machine?.ended && !machine.fault) ? undefined : listing.at(machine?.pc);
    listing.markLine(next?.row);
    this.source.markLine(next?.origin?.line);
  }
}
