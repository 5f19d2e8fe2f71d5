// The few things that the views do to the document. Text only ever goes in as text.

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const element = document.querySelector<Kind>(`#${id}`);
  if (!element) throw new Error(`index.html lacks #${id}`);
  return element;
}

export function make(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/** A message's pieces, with what it has in backticks set as code. */
export function prose(text: string): (Node | string)[] {
  return text.split(/`(.+?)`(?!`)/).map((piece, index) => (index % 2 ? make("code", "", piece) : piece));
}

export function notify(text: string): void {
  byId("notice").textContent = text;
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Makes the tabs in the element `id` show their panels, by a click, by the arrow keys, or by the function that it gives. */
export function tabs(id: string, first: string, onChoice: (panel: string) => void): (panel: string) => void {
  const all = [...byId(id).querySelectorAll("button")];
  const panelOf = (tab: Element): string => tab.getAttribute("aria-controls") ?? "";
  function choose(panel: string): void {
    for (const tab of all) {
      const isChosen = panelOf(tab) === panel;
      tab.setAttribute("aria-selected", String(isChosen));
      tab.tabIndex = isChosen ? 0 : -1;
      byId(panelOf(tab)).hidden = !isChosen;
    }
    onChoice(panel);
  }
  all.forEach((tab, index) => {
    tab.onclick = () => choose(panelOf(tab));
    tab.onkeydown = ({ key }) => {
      const offset = { ArrowLeft: -1, ArrowRight: 1 }[key];
      const next = offset === undefined ? undefined : all.at((index + offset) % all.length);
      next?.focus();
      next?.click();
    };
  });
  choose(first);
  return choose;
}
