// The buttons and keys that drive a run, and the marks that show where it stands.

import type { Machine } from "../answers";
import { byId } from "../dom";
import { linesWithBreakpoints } from "../editor/breakpoints";
import type { Pane } from "../editor/pane";
import { type Engine, showCrash } from "../engine";
import { Debugger } from "./debugger";
import type { InstructionsView } from "./instructions";
import { showMachine } from "./machine";
import { atBreakpoints, eachInstruction, eachLine, nowhere, type Stops } from "./stops";

const KEYS: Record<string, [forwards: string, backwards: string] | undefined> = {
  F7: ["next-instruction", "previous-instruction"],
  F8: ["run", "run-back"],
  F10: ["next-line", "previous-line"],
};

function progress(machine: Machine | undefined, busy: boolean): string {
  if (!machine) return "Ready";
  const state = busy ? "Running" : !machine.ended ? "Paused" : machine.faults.length > 0 ? "Failed" : "Finished";
  return `${state} after ${machine.steps.toLocaleString("en")} ${machine.steps === 1 ? "step" : "steps"}`;
}

const standsAtFault = ({ faults, pc }: Machine): boolean => faults.some(({ address }) => address === pc);

/** What to say of the user's own object file beside its faults. */
function outcome({ check, code }: Debugger, machine: Machine | undefined): string {
  if (!check || !machine?.ended || standsAtFault(machine)) return "";
  if (machine.faults.length > 0) return `The run ended at address ${machine.pc}, before it got there. It may need other input.`;
  return `This run found no fault.${code.showsEdition ? "" : " The code does not show its course; for Belgrade's stricter limits, choose it."}`;
}

export class Controls {
  private run: Debugger | undefined;
  /** Commands take turns, so that no key press is lost. */
  private turn = Promise.resolve();
  /** A long run gives way to the next command. */
  private running = false;
  /** Counts the times that the run was stopped, which also drops the commands that wait. */
  private interruptions = 0;

  constructor(private readonly engine: Engine, private readonly source: Pane, private listing: InstructionsView) {
    const breakpoints: Stops = (all) =>
      atBreakpoints(all, linesWithBreakpoints(source.view), linesWithBreakpoints(this.listing.view));
    const back = (command: (run: Debugger) => Promise<void>) => (run: Debugger) => {
      byId("progress").textContent = "Going back…";
      return command(run);
    };
    const commands: Record<string, (run: Debugger) => Promise<void>> = {
      "run": async (run) => {
        if (run.machine?.ended) run.machine = undefined;
        await run.forwards(breakpoints);
      },
      "next-instruction": (run) => run.forwards(eachInstruction),
      "next-line": (run) => run.forwards(eachLine),
      "previous-instruction": back((run) => run.backOne()),
      "previous-line": back((run) => run.backwards(eachLine)),
      "run-back": back((run) => run.backwards(breakpoints)),
    };
    for (const [id, command] of Object.entries(commands)) byId(id).onclick = () => this.perform(command);
    byId("stop").onclick = () => this.stop();
    byId("reset").onclick = () => {
      this.stop();
      this.perform((run) => run.reset());
    };
    const onKey = (event: KeyboardEvent): void => {
      const id = KEYS[event.key]?.[event.shiftKey ? 1 : 0];
      if (!id || byId("microjava-page").hidden) return;
      event.preventDefault();
      byId(id).click();
    };
    addEventListener("keydown", onKey, { capture: true });
  }

  private stop(): void {
    this.interruptions++;
    this.run?.stop();
  }

  /** Stops the run. Further commands wait for the code that an edit is about to give. */
  waitFor(answered: Promise<void>): void {
    this.stop();
    this.turn = this.turn.then(() => answered);
  }

  /** Gives up the run, for one of the code in `listing`. With `check`, that starts at once. */
  load(listing: InstructionsView, input: string, check: boolean): void {
    this.run?.stop();
    this.listing = listing;
    this.run = listing.code ? new Debugger(this.engine, listing.code, input, check, (now) => this.show(now, true)) : undefined;
    for (const button of byId("controls").querySelectorAll("button")) {
      button.disabled = !this.run || (check && button.id.endsWith("line"));
    }
    byId("fault").textContent = "";
    this.show(undefined, false);
    if (check) this.perform((run) => run.forwards(nowhere));
  }

  private perform(command: (run: Debugger) => Promise<void>): void {
    if (this.running) this.stop();
    const { interruptions } = this;
    this.turn = this.turn.then(async () => {
      const { run } = this;
      if (!run || interruptions !== this.interruptions) return;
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
    byId("outcome").textContent = this.run ? outcome(this.run, machine) : "";
    const faults = machine?.faults ?? [];
    const isOver = machine?.ended && !standsAtFault(machine);
    const next = busy || isOver ? undefined : listing.at(machine?.pc);
    // A fault stays in view, so that one can go back and step up to it.
    const text = faults.map((fault) => fault.text).join("\n\n");
    if (text && !byId("fault").textContent.startsWith(text)) {
      byId("fault").textContent = text;
      listing.showFaults(faults);
    }
    listing.markLine(next?.row);
    this.source.markLine(next?.origin?.line);
  }
}
