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

export type Generated = { files: Record<string, string>; hasActions: boolean } | { errors: string[] };

export interface Instruction {
  address: number;
  /** Its line in the listing. */
  row: number;
  calls: boolean;
  origin: { line: number; method: string | null } | null;
}

export interface Code {
  bytes: number[];
  edition: string;
  /** Whether the edition is named, or can be told from the code. */
  showsEdition: boolean;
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
  faults: { address: number; text: string }[];
  output: string;
  stack: string[];
  /** The number of frames, of which only the innermost are given. */
  depth: number;
  frames: { method: number; locals: string[] }[];
  globals: string[];
  heap: { title: string; words: string[] }[];
}
