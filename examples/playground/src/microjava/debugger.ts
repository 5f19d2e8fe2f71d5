// Moves a run forwards and backwards, in stretches between which it can be stopped.

import type { Code, Machine } from "../answers";
import type { Engine } from "../engine";
import { nowhere, type Stops } from "./stops";

const STRETCH = 200_000;

export class Debugger {
  /** `undefined` until the run has started. */
  machine: Machine | undefined;
  private stopped = false;

  constructor(
    private readonly engine: Engine,
    readonly code: Code,
    private readonly input: string,
    readonly check: boolean,
    private readonly onProgress: (machine: Machine) => void,
  ) {}

  stop(): void {
    this.stopped = true;
  }

  async reset(): Promise<void> {
    this.stopped = false;
    await this.seek(0);
  }

  /** Goes to the next stop. A run that has not started may have one at its first instruction. */
  async forwards(stops: Stops): Promise<void> {
    this.stopped = false;
    if (!this.machine && this.groups(stops)[(await this.seek(0)).pc]) return;
    await this.travel(Infinity, stops, true);
  }

  async backOne(): Promise<void> {
    this.stopped = false;
    await this.seek((this.machine?.steps ?? 0) - 1);
  }

  /** Runs again from the start to find the last stop, and once more to get there. */
  async backwards(stops: Stops): Promise<void> {
    this.stopped = false;
    const now = this.machine?.steps ?? 0;
    await this.seek(0);
    const stop = await this.travel(now - 1, stops, false);
    if (!this.stopped) await this.seek(stop ?? 0);
  }

  private async seek(steps: number): Promise<Machine> {
    await this.engine.call("start", this.code.bytes, this.code.edition, this.input, this.check);
    const { machine } = await this.engine.call("advance", 0, new Uint32Array(), false);
    this.machine = machine;
    await this.travel(steps, nowhere, false);
    return this.machine;
  }

  /** Returns the last stop on the way. */
  private async travel(until: number, stops: Stops, halt: boolean): Promise<number | undefined> {
    let last: number | undefined;
    while (this.machine && !this.machine.ended && this.machine.steps < until && !this.stopped) {
      // Breakpoints may change during a run.
      const end = Math.min(until, this.machine.steps + STRETCH);
      const { stop, machine } = await this.engine.call("advance", end, this.groups(stops), halt);
      [last, this.machine] = [stop ?? last, machine];
      if (halt && stop !== undefined) break;
      if (halt && !this.stopped) this.onProgress(machine);
    }
    return last;
  }

  private groups(stops: Stops): Uint32Array {
    const groups = new Uint32Array(this.code.bytes.length);
    const numbers = stops(this.code.instructions);
    this.code.instructions.forEach(({ address }, index) => (groups[address] = numbers[index] ?? 0));
    return groups;
  }
}
