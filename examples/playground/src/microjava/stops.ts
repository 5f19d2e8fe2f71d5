// The places at which a run stops.

import type { Instruction } from "../answers";

/** Gives the instructions at which to stop a number other than 0. A run of equal numbers is one stop. */
export type Stops = (instructions: Instruction[]) => number[];

const lineOf = (instruction: Instruction | undefined): number => instruction?.origin?.line ?? 0;

export const nowhere: Stops = () => [];
export const eachInstruction: Stops = (all) => all.map(({ address }) => address + 1);
export const eachLine: Stops = (all) => all.map(lineOf);

/** For breakpoints at these `lines` of the source and `rows` of the listing. */
export function atBreakpoints(all: Instruction[], lines: Set<number>, rows: Set<number>): number[] {
  // One on a line without code holds for the next line that has some.
  const withCode = all.map(lineOf).sort((a, b) => a - b);
  const wanted = new Set([...lines].map((line) => withCode.find((other) => other >= line)));
  // A line counts up to its first call, or the return from that would be a second stop.
  let isPastCall = false;
  return all.map((instruction, index) => {
    const [line, before] = [lineOf(instruction), all[index - 1]];
    isPastCall = line === lineOf(before) && (isPastCall || before?.calls === true);
    return rows.has(instruction.row) ? 2 * instruction.row + 1 : wanted.has(line) && !isPastCall ? 2 * line : 0;
  });
}
