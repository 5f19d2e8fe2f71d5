// The generated files, to read or to download.

import { lineNumbers } from "@codemirror/view";
import type { Generated } from "../answers";
import { byId, download } from "../dom";
import { rustColours } from "../editor/colours";
import { Pane, readOnly } from "../editor/pane";

export class RustView {
  private readonly pane = new Pane("rust", "Generated Rust", [readOnly, rustColours, lineNumbers()]);
  private readonly file = byId<HTMLSelectElement>("rust-file");
  private readonly button = byId<HTMLButtonElement>("rust-download");

  constructor() {
    this.button.onclick = () => download(this.file.value, this.pane.text);
  }

  show(generated: Generated): void {
    const showFile = (): void => {
      this.pane.text = "files" in generated ? (generated.files[this.file.value] ?? "") : `// ${generated.errors.join("\n// ")}`;
    };
    this.button.disabled = "errors" in generated;
    byId("no-actions").hidden = "errors" in generated || generated.hasActions;
    this.file.onchange = showFile;
    showFile();
  }
}
