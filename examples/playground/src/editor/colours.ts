// Which words get which colour. Nothing else depends on these rules.

import { StreamLanguage } from "@codemirror/language";
import { clike } from "@codemirror/legacy-modes/mode/clike";
import { rust } from "@codemirror/legacy-modes/mode/rust";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";

const quoted = { regex: /"(?:[^\\"]|\\.)*"|'(?:[^\\']|\\.[^']*)'/, token: "string" };
const upTo = (end: RegExp, token: string) => [{ regex: end, token, next: "start" }, { regex: /.+/, token }];

export const grammarColours = StreamLanguage.define(
  simpleMode({
    start: [
      quoted,
      { regex: /\/\/.*/, token: "comment" },
      { regex: /\/\*/, token: "comment", next: "comment" },
      { regex: /\(\./, token: "meta", next: "action" },
      { regex: /[@$]\w+/, token: "keyword" },
      { regex: /(?:COMPILER|IGNORECASE|CHARACTERS|TOKENS|PRAGMAS|COMMENTS|FROM|TO|NESTED|IGNORE|PRODUCTIONS|END|ANY|SYNC|WEAK|IF|CONTEXT)\b/, token: "keyword" },
      { regex: /\w+/, token: null },
    ],
    comment: upTo(/.*?\*\//, "comment"),
    action: upTo(/.*?\.\)/, "meta"),
  }),
);

/** For trees, tokens, instructions and symbols. */
export const listingColours = StreamLanguage.define(
  simpleMode({
    start: [
      quoted,
      { regex: /\d+:\d*|\(offset.*/, token: "comment" },
      { regex: /(?:inserted|skipped)\b/, token: "meta" },
      { regex: /-?\d+/, token: "number" },
      { regex: /\w+/, token: null },
    ],
  }),
);

const setOf = (words: string): Record<string, boolean> => Object.fromEntries(words.split(" ").map((word) => [word, true]));
export const microJavaColours = StreamLanguage.define(
  clike({
    name: "MicroJava",
    keywords: setOf("abstract break case class const continue do else enum extends final for if interface map new print program read return switch union while"),
    types: setOf("bool char int set void"),
  }),
);

export const rustColours = StreamLanguage.define(rust);
