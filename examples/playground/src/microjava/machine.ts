// The expression stack, the frames, the globals, the heap and the output.

import type { Machine } from "../answers";
import { byId, make } from "../dom";

function words(values: string[] = []): HTMLElement {
  return make("ol", "words", ...values.map((value) => make("li", "", value)));
}

function titled(title: string, values: string[]): HTMLElement {
  return make("div", "", make("h3", "", title), words(values));
}

export function showMachine(machine: Machine | undefined, methodAt: (address: number) => string): void {
  const { frames = [], depth = 0, heap = [], output = "" } = machine ?? {};
  byId("stack").replaceChildren(words(machine?.stack));
  byId("frames").replaceChildren(
    ...frames.map(({ method, locals }) => titled(methodAt(method), locals)),
    depth > frames.length ? `and ${depth - frames.length} more` : "",
  );
  byId("globals").replaceChildren(words(machine?.globals));
  byId("heap").replaceChildren(...heap.map((block) => titled(block.title, block.words)));
  const console = byId("output");
  if (console.textContent !== output) {
    console.textContent = output;
    console.scrollTop = console.scrollHeight;
  }
}
