// Calls the WebAssembly, away from the page's thread.

import * as wasm from "../generated/engine";
import type { Code, Compiled, Generated, Machine, Outline, Parsed } from "./answers";

let analysed: { text: string; grammar: wasm.Grammar; rust?: string } | undefined;
let run: wasm.Run | undefined;

/** An edit of the input alone does not analyse the grammar again. */
function analysis(text: string): NonNullable<typeof analysed> {
  if (analysed?.text !== text) {
    analysed?.grammar.free();
    analysed = { text, grammar: new wasm.Grammar(text) };
  }
  return analysed;
}
const grammar = (text: string): wasm.Grammar => analysis(text).grammar;

const services = {
  decode: (bytes: Uint8Array) => wasm.decode(bytes),
  parse: (text: string, input: string) => JSON.parse(grammar(text).parse(input)) as Parsed,
  tokens: (text: string, input: string) => JSON.parse(grammar(text).tokens(input)) as Outline,
  diagrams: (text: string) => grammar(text).diagrams(),
  rust: (text: string) => JSON.parse((analysis(text).rust ??= grammar(text).rust())) as Generated,
  compile: (source: string, course: string, strict: boolean) =>
    JSON.parse(wasm.compile(source, course, strict)) as Compiled,
  load: (bytes: number[], course: string) => JSON.parse(wasm.load(new Uint8Array(bytes), course)) as Code | string,
  start: (bytes: number[], edition: string, input: string, check: boolean): void => {
    run?.free();
    run = new wasm.Run(new Uint8Array(bytes), edition, input, check);
  },
  advance: (until: number, groups: Uint32Array, halt: boolean) => {
    if (!run) throw new Error("the run was lost");
    return { stop: run.advance(until, groups, halt), machine: JSON.parse(run.machine()) as Machine };
  },
};

export type Services = typeof services;
export type Request = { packed: string } | { name: keyof Services; values: unknown[] };
export type Reply = { value: unknown } | { crash: string };

async function unpack(dataUrl: string): Promise<void> {
  const bytes = Uint8Array.from(atob(dataUrl.slice(dataUrl.indexOf(",") + 1)), (c) => c.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  await wasm.default({ module_or_path: await new Response(stream).arrayBuffer() });
}

let ready: Promise<void> | undefined;
onmessage = async ({ data }: MessageEvent<Request>) => {
  if ("packed" in data) {
    ready = unpack(data.packed);
    return;
  }
  try {
    await ready;
    const service = services[data.name] as (...values: unknown[]) => unknown;
    postMessage({ value: service(...data.values) } satisfies Reply);
  } catch (error) {
    postMessage({ crash: error instanceof Error ? error.message : String(error) } satisfies Reply);
  }
};
