import { byId, notify, tabs } from "./dom";
import { kindOf, type Opener, openFile } from "./files";
import { grammarPage } from "./grammar/page";
import { microJavaPage } from "./microjava/page";
import { change, link, restore, state } from "./state";

const trouble = restore();
if (trouble) setTimeout(() => notify(trouble));

// A page, and so its worker, is started when it is first shown.
const openers = new Map<string, Opener>();
const showPage = tabs("modes", state.microjava ? "microjava-page" : "grammar-page", (page) => {
  const microjava = page === "microjava-page";
  if (microjava !== state.microjava) change({ microjava });
  if (!openers.has(page)) openers.set(page, microjava ? microJavaPage() : grammarPage());
});

/** An input takes any file. Elsewhere its extension says what it is, or else the place. */
function onDrop(event: DragEvent): void {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  // Or else an editor would paste it, or the browser would show it in the page's place.
  event.preventDefault();
  event.stopPropagation();
  const isOn = (id: string): boolean => event.composedPath().includes(byId(id));
  const byPlace = isOn("grammar") ? "grammar" : isOn("source") ? "program" : state.microjava ? "object" : "input";
  const kind = isOn("input") ? "input" : isOn("stdin") ? "stdin" : (kindOf(file) ?? byPlace);
  const page = kind === "grammar" || kind === "input" ? "grammar-page" : "microjava-page";
  showPage(page);
  const open = openers.get(page);
  if (open) void openFile(file, kind, open);
}

async function share(): Promise<void> {
  history.replaceState(null, "", link());
  try {
    await navigator.clipboard.writeText(location.href);
    notify("The link is copied.");
  } catch {
    notify("The link is in the address bar.");
  }
}

byId("share").onclick = share;
onhashchange = () => location.reload();
addEventListener("drop", onDrop, { capture: true });
addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
