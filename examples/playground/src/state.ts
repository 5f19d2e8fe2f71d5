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

/** Takes only the fields that have the right type, since anybody can write a link. Says whether it could be read. */
function adopt(read: () => string | null): boolean {
  try {
    const found = JSON.parse(read() ?? "") as Record<string, unknown>;
    for (const [name, usual] of Object.entries(state)) {
      const value = found[name];
      const fits = name === "object" ? Array.isArray(value) && value.every(Number.isInteger) : typeof value === typeof usual;
      if (fits) Object.assign(state, { [name]: value });
    }
    return true;
  } catch {
    return false;
  }
}

/** This tab's storage serves a link whose texts would take the place of the user's own. */
let store = (): Storage => localStorage;

/** Returns what the user should know of it, if anything. */
export function restore(): string {
  const isDamaged = location.hash !== "" && !adopt(() => decompressFromEncodedURIComponent(location.hash.slice(1)));
  const isLink = location.hash !== "" && !isDamaged;
  try {
    const [own, linked] = [localStorage.getItem(KEY), sessionStorage.getItem(KEY)];
    if (isLink ? own !== null && own !== JSON.stringify(state) : linked !== null) store = () => sessionStorage;
    if (!isLink) adopt(() => linked ?? own);
  } catch {
    return "This browser does not keep your edits.";
  }
  if (isDamaged) return "The link is damaged.";
  return store() === localStorage ? "" : "Edits of this link last until you close the tab. A new tab has your own texts.";
}

export function change(fields: Partial<typeof state>): void {
  Object.assign(state, fields);
  // A reload should give the edits, and not the link that they were made to.
  if (location.hash) history.replaceState(null, "", plainAddress());
  try {
    sessionStorage.removeItem(KEY);
    store().setItem(KEY, JSON.stringify(state));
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
