import { byId, notify, tabs } from "./dom";
import { grammarPage } from "./grammar/page";
import { microJavaPage } from "./microjava/page";
import { change, link, restore, state } from "./state";

const remark = restore();
if (remark) setTimeout(() => notify(remark));

// A page, and so its worker, is started when it is first shown.
const unstarted = new Map([["grammar-page", grammarPage], ["microjava-page", microJavaPage]]);
tabs("modes", state.microjava ? "microjava-page" : "grammar-page", (page) => {
  const microjava = page === "microjava-page";
  if (microjava !== state.microjava) change({ microjava });
  unstarted.get(page)?.();
  unstarted.delete(page);
});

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
// A file that is dropped beside its target would otherwise take the page's place.
for (const type of ["dragover", "drop"] as const) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}
