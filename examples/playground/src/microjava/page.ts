// A program and its instructions, or the object file of the user's own compiler.

import { byId, download, notify, tabs } from "../dom";
import { breakpoints } from "../editor/breakpoints";
import { javaColours, listingColours } from "../editor/colours";
import { Editor } from "../editor/editor";
import { Pane, readOnly } from "../editor/pane";
import { coalesced, Engine } from "../engine";
import { offer, programs } from "../samples";
import { change, state } from "../state";
import { Controls } from "./controls";
import { InstructionsView } from "./instructions";

const MAX_OBJECT_BYTES = 1 << 20;

export function microJavaPage(): void {
  const engine = new Engine();
  const [course, stdin] = [byId<HTMLSelectElement>("course"), byId<HTMLTextAreaElement>("stdin")];
  const [strict, beside] = [byId<HTMLInputElement>("strict"), byId<HTMLInputElement>("beside")];
  const [picker, save] = [byId<HTMLInputElement>("object-file"), byId<HTMLButtonElement>("object-download")];

  const answer = coalesced(async (isStale) => {
    const compiled = await engine.call("compile", source.text, state.course, state.strict);
    const loaded = state.object && (await engine.call("load", state.object, state.course));
    if (isStale()) return;
    source.showProblems(compiled.problems);
    symbols.text = compiled.symbols;
    ours.show(compiled.code);
    theirs.show(typeof loaded === "string" ? null : loaded);
    save.disabled = !compiled.code;
    arrange();
    controls.load(loaded ? theirs : ours, state.stdin, loaded !== null);
    if (typeof loaded === "string") byId("fault").textContent = `Your file cannot be loaded: ${loaded}`;
  });
  function edited(fields: Partial<typeof state>): void {
    controls.stop();
    change(fields);
    answer();
  }
  function arrange(): void {
    byId("theirs").hidden = !state.object;
    byId("ours").hidden = state.object !== null && !beside.checked;
  }
  async function open(file: File | undefined): Promise<void> {
    if (!file) return;
    if (file.size > MAX_OBJECT_BYTES) return notify(`${file.name} is larger than the 1 MiB that this page takes.`);
    edited({ object: [...new Uint8Array(await file.arrayBuffer())] });
    picker.value = "";
  }

  const source = new Editor("source", "Source", state.source, [javaColours, breakpoints], (text) => edited({ source: text }));
  const symbols = new Pane("symbols", "Symbol table", [readOnly, listingColours]);
  const ours = new InstructionsView("ours", "mjc's instructions");
  const theirs = new InstructionsView("theirs", "Your instructions");
  const controls = new Controls(engine, source, ours);

  [course.value, stdin.value, strict.checked] = [state.course, state.stdin, state.strict];
  course.onchange = () => edited({ course: course.value });
  strict.onchange = () => edited({ strict: strict.checked });
  stdin.oninput = () => edited({ stdin: stdin.value });
  beside.onchange = arrange;
  save.onclick = () => download("Program.obj", new Uint8Array(ours.code?.bytes ?? []));
  picker.onchange = () => open(picker.files?.[0]);
  byId("object-open").onclick = () => picker.click();
  byId("object-close").onclick = () => edited({ object: null });
  // It comes before the editor, which would paste the file as text.
  const onDrop = (event: DragEvent): void => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    event.stopPropagation();
    void open(file);
  };
  byId("microjava-page").addEventListener("drop", onDrop, { capture: true });

  offer("program-samples", programs, ({ text, input }) => {
    [source.text, stdin.value] = [text, input];
    edited({ stdin: input, object: null });
  });
  tabs("products", "listings", () => undefined);
  answer();
}
