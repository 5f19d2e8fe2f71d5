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

/**
 * A tab keeps its state for a reload, and its `own` edits for later tabs too. A `link` becomes the
 * user's own at its first change, unless that would replace other texts: then it is a `guest`.
 */
type Keeping = "own" | "link" | "guest";
let keeping: Keeping = "own";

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
    const fits = name === "object" ? value === null || (Array.isArray(value) && value.every(Number.isInteger)) : typeof value === typeof usual;
    if (fits) Object.assign(state, { [name]: value });
  }
}

/** Whether the browser keeps something of the user's own that this tab's state would replace. */
function wouldLose(): boolean {
  const own = parse(() => localStorage.getItem(KEY)) ?? {};
  const samples = [...grammars, ...programs].flatMap(({ text, input }) => [text, input]);
  const isOwn = (value: unknown): boolean => Boolean(value) && !samples.includes(value as string);
  const names = ["grammar", "input", "source", "stdin", "object"] as const;
  return names.some((name) => isOwn(own[name]) && String(own[name]) !== String(state[name]));
}

function keepAs(role: Keeping): void {
  keeping = role;
  byId("guest").hidden = role !== "guest";
}

/** A reload gives this tab's own state, and a new tab the latest edit of each text. Returns what went wrong, if anything did. */
export function restore(): string {
  const linked = parse(() => decompressFromEncodedURIComponent(location.hash.slice(1)));
  const ofTab = parse(() => sessionStorage.getItem(KEY));
  adopt(ofTab ?? parse(() => localStorage.getItem(KEY)) ?? {});
  // One's own link, which is in the address bar after it has been copied, brings nothing new.
  if (linked && JSON.stringify(linked) !== JSON.stringify(state)) {
    adopt(linked);
    keepAs(wouldLose() ? "guest" : "link");
  } else {
    keepAs(ofTab?.keeping === "guest" ? "guest" : "own");
  }
  return location.hash && !linked ? "The link is damaged." : "";
}

export function change(fields: Partial<typeof state>): void {
  const changed = keeping === "link" ? state : fields;
  if (keeping === "link") keepAs(wouldLose() ? "guest" : "own");
  Object.assign(state, fields);
  // A reload should give the edits, and not the link that they were made to.
  if (location.hash) history.replaceState(null, "", plainAddress());
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ...state, keeping }));
    if (keeping === "own") localStorage.setItem(KEY, JSON.stringify({ ...parse(() => localStorage.getItem(KEY)), ...changed }));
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
