// What the crate `engine` answers.

export type Span = [from: number, to: number];

export interface Problem {
  span: Span;
  severity: "error" | "warning" | "note";
  message: string;
  details: string[];
  fix: { span: Span; insert: string; title: string } | null;
}

/** A text whose lines each stand for a span of the input. */
export interface Outline {
  text: string;
  spans: Span[];
}

export interface Parsed {
  grammar: Problem[];
  input: Problem[];
  /** A grammar with errors gives none. */
  tree: Outline | null;
}

export interface Generated {
  files: Record<string, string> | null;
  errors: string[];
}

export interface Instruction {
  address: number;
  /** Its line in the listing. */
  row: number;
  origin: { line: number; method: string | null } | null;
}

export interface Code {
  bytes: number[];
  edition: string;
  listing: string;
  instructions: Instruction[];
  /** A global has no method. An object file has no names at all. */
  variables: { name: string; method: string | null; number: number }[];
}

export interface Compiled {
  problems: Problem[];
  symbols: string;
  code: Code | null;
}

export interface Machine {
  steps: number;
  pc: number;
  ended: boolean;
  fault: { address: number; lines: string[] } | null;
  output: string;
  stack: string[];
  /** The number of frames, of which only the innermost are given. */
  depth: number;
  frames: { method: number; locals: string[] }[];
  globals: string[];
  heap: { title: string; words: string[] }[];
}
