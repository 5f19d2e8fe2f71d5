// The expression stack, the frames, the globals, the heap and the output.

import type { Machine } from "../answers";
import { byId, make } from "../dom";
import type { InstructionsView } from "./instructions";

/** A word is labelled with its name, or else with its number. */
function words(values: string[] = [], names = new Map<number, string>()): HTMLElement {
  const word = (value: string, index: number): HTMLElement => {
    const item = make("li", "", value);
    item.dataset.label = names.get(index) ?? String(index);
    return item;
  };
  return make("ol", "words", ...values.map(word));
}

function titled(title: string, content: HTMLElement): HTMLElement {
  return make("div", "", make("h3", "", title), content);
}

export function showMachine(machine: Machine | undefined, listing: InstructionsView): void {
  const { frames = [], depth = 0, heap = [], output = "" } = machine ?? {};
  const namesIn = (method: string | null): Map<number, string> =>
    new Map(listing.code?.variables.filter((it) => it.method === method).map((it) => [it.number, it.name]));
  const frame = ({ method, locals }: Machine["frames"][number]): HTMLElement => {
    const name = listing.at(method)?.origin?.method ?? `method at ${method}`;
    return titled(name, words(locals, namesIn(name)));
  };
  byId("stack").replaceChildren(words(machine?.stack));
  byId("frames").replaceChildren(...frames.map(frame), depth > frames.length ? `and ${depth - frames.length} more` : "");
  byId("globals").replaceChildren(words(machine?.globals, namesIn(null)));
  byId("heap").replaceChildren(...heap.map((block) => titled(block.title, words(block.words))));
  const console = byId("output");
  if (console.textContent !== output) {
    console.textContent = output;
    console.scrollTop = console.scrollHeight;
  }
}
