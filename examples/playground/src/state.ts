// What the user has typed and chosen. It is kept in the browser's storage, and a link can carry it.

import { compressToEncodedURIComponent, decompressFromEncodedURIComponent } from "lz-string";
import { notify } from "./dom";
import { grammars, programs } from "./samples";

const KEY = "cocors-playground";

export const state = {
  microjava: false,
  grammar: grammars[0]?.text ?? "",
  input: grammars[0]?.input ?? "",
  source: programs[0]?.text ?? "",
  stdin: programs[0]?.input ?? "",
  course: "",
  strict: false,
  /** The bytes of the user's own object file. */
  object: null as number[] | null,
};

/** Takes only the fields that have the right type, since anybody can write a link. */
function adopt(json: string): void {
  const found = JSON.parse(json) as Record<string, unknown>;
  for (const [name, usual] of Object.entries(state)) {
    const value = found[name];
    const fits = name === "object" ? Array.isArray(value) && value.every(Number.isInteger) : typeof value === typeof usual;
    if (fits) Object.assign(state, { [name]: value });
  }
}

/** Returns what went wrong, if anything did. */
export function restore(): string {
  try {
    adopt(location.hash ? decompressFromEncodedURIComponent(location.hash.slice(1)) : (localStorage.getItem(KEY) ?? "{}"));
    return "";
  } catch {
    if (!location.hash) return "This browser has not kept your edits.";
    history.replaceState(null, "", plainAddress());
    return `The link is damaged. ${restore()}`;
  }
}

/** A link's state replaces the stored one only at the first change. */
export function change(fields: Partial<typeof state>): void {
  Object.assign(state, fields);
  if (location.hash) history.replaceState(null, "", plainAddress());
  try {
    localStorage.setItem(KEY, JSON.stringify(state));
  } catch {
    setTimeout(() => notify("This browser does not keep your edits. Copy a link to keep them."));
  }
}

export function link(): string {
  return `${plainAddress()}#${compressToEncodedURIComponent(JSON.stringify(state))}`;
}

function plainAddress(): string {
  return location.href.replace(/#.*/, "");
}
