// What the user has typed and chosen. It is kept in the browser's storage, and a link can carry it.

import { compressToEncodedURIComponent, decompressFromEncodedURIComponent } from "lz-string";
import { byId, notify } from "./dom";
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

type Fields = Record<string, unknown>;

/** Whether the tab shows a link whose texts must not take the place of the user's own. */
let isGuest = false;
/** A link's fields, which are kept from the first change on. */
let unkept: Fields = {};

function parse(read: () => string | null): Fields | undefined {
  try {
    return (JSON.parse(read() ?? "null") as Fields | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Takes only the fields that have the right type, since anybody can write a link. */
function adopt(found: Fields): void {
  for (const [name, usual] of Object.entries(state)) {
    const value = found[name];
    const fits = name === "object" ? Array.isArray(value) && value.every(Number.isInteger) : typeof value === typeof usual;
    if (fits) Object.assign(state, { [name]: value });
  }
}

function wouldLose(own: Fields): boolean {
  const samples = new Set<unknown>([undefined, ...[...grammars, ...programs].flatMap(({ text, input }) => [text, input])]);
  return (["grammar", "input", "source"] as const).some((name) => own[name] !== state[name] && !samples.has(own[name]));
}

/** A reload gives this tab's own state, and a new tab the latest edit of each text. Returns what went wrong, if anything did. */
export function restore(): string {
  const linked = parse(() => decompressFromEncodedURIComponent(location.hash.slice(1)));
  const [ofTab, own = {}] = [parse(() => sessionStorage.getItem(KEY)), parse(() => localStorage.getItem(KEY))];
  adopt(linked ?? ofTab ?? own);
  isGuest = linked ? wouldLose(own) : ofTab?.isGuest === true;
  unkept = linked ? { ...state } : {};
  byId("guest").hidden = !isGuest;
  return location.hash && !linked ? "The link is damaged." : "";
}

export function change(fields: Partial<typeof state>): void {
  Object.assign(state, fields);
  // A reload should give the edits, and not the link that they were made to.
  if (location.hash) history.replaceState(null, "", plainAddress());
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ...state, isGuest }));
    if (!isGuest) localStorage.setItem(KEY, JSON.stringify({ ...parse(() => localStorage.getItem(KEY)), ...unkept, ...fields }));
    unkept = {};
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
