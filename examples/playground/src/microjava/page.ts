// A program and its instructions, or the object file of the user's own compiler.

import { byId, download, tabs } from "../dom";
import { breakpoints } from "../editor/breakpoints";
import { listingColours, microJavaColours } from "../editor/colours";
import { Editor } from "../editor/editor";
import { Pane, readOnly } from "../editor/pane";
import { coalesced, Engine } from "../engine";
import { type Opener, openFile } from "../files";
import { offer, programs } from "../samples";
import { change, state } from "../state";
import { Controls } from "./controls";
import { InstructionsView } from "./instructions";

export function microJavaPage(): Opener {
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
    change(fields);
    controls.waitFor(answer());
  }
  const open: Opener = async (kind, bytes) => {
    if (kind === "program") source.text = await engine.call("decode", bytes);
    else if (kind === "stdin") edited({ stdin: (stdin.value = await engine.call("decode", bytes)) });
    else edited({ object: [...bytes] });
    showTab("listings");
  };
  function arrange(): void {
    byId("theirs").hidden = !state.object;
    byId("ours").hidden = state.object !== null && !beside.checked;
  }

  const source = new Editor("source", "Source", state.source, [microJavaColours, breakpoints], (text) => edited({ source: text }));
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
  picker.onchange = async () => {
    await openFile(picker.files?.[0], "object", open);
    picker.value = "";
  };
  byId("object-open").onclick = () => picker.click();
  byId("object-close").onclick = () => edited({ object: null });

  offer("program-samples", programs, ({ text, input }) => {
    [source.text, stdin.value] = [text, input];
    edited({ stdin: input, object: null });
  });
  const showTab = tabs("products", "listings", () => undefined);
  controls.waitFor(answer());
  return open;
}
