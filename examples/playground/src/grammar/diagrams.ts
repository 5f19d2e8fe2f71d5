// The page of `cocors diagram`, in a frame that may run no script.

import { byId } from "../dom";

/** Without the base, a link to a production would lead to the playground itself. */
const FITTING = `<base href="about:srcdoc"><style>
  html { background: #fff; font-family: system-ui, sans-serif; }
  html body { margin: 0.5em 0; font-size: 14px; }
  html h1 { display: none; }
  nav { max-height: 4.5em; overflow: auto; }
  svg { max-width: 100%; height: auto; }
  @media (prefers-color-scheme: dark) { html { filter: invert(0.91) hue-rotate(180deg); } }
</style>`;

let shown = "";

/** The frame keeps its document, and so its place and the browser's history. */
export function showDiagrams(page = "Mend the grammar's errors to see its diagrams."): void {
  const frame = byId<HTMLIFrameElement>("railroads");
  const fill = (): void => {
    if (frame.contentDocument) frame.contentDocument.documentElement.innerHTML = FITTING + page;
  };
  // The browser's Back can empty it.
  frame.onload = fill;
  if (page !== shown) fill();
  shown = page;
}
