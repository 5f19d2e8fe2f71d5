// Files that the user drops on the page, or picks.

import { notify } from "./dom";
import { showCrash } from "./engine";

const MAX_BYTES = 1 << 20;

export type FileKind = "grammar" | "input" | "program" | "stdin" | "object";
/** Puts a file's content in its place on a page. */
export type Opener = (kind: FileKind, bytes: Uint8Array) => Promise<void>;

export function kindOf({ name }: File): FileKind | undefined {
  const kinds = new Map<string, FileKind>([["atg", "grammar"], ["mj", "program"], ["obj", "object"]]);
  return kinds.get(name.replace(/.*\./, "").toLowerCase());
}

export async function openFile(file: File | undefined, kind: FileKind, open: Opener): Promise<void> {
  if (!file) return;
  if (file.size > MAX_BYTES) return notify(`${file.name} is larger than the 1 MiB that this page takes.`);
  const content = await file.arrayBuffer().catch(() => notify(`${file.name} cannot be read.`));
  if (content) await open(kind, new Uint8Array(content)).catch(showCrash);
}
