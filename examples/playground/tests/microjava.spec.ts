import { expect } from "@playwright/test";
import { content, downloaded, drop, marked, microJava, tab, test, write } from "./page";

test("a program runs with its input, and shows its symbols", async ({ page }) => {
  await microJava(page);
  await page.click("#run");
  await expect(page.locator("#output")).toHaveText("1 4 9 16 25");
  await page.fill("#stdin", "2");
  await expect(page.locator("#progress")).toHaveText("Ready");
  await page.click("#run");
  await expect(page.locator("#output")).toHaveText("1 4");
  await tab(page, "Symbols");
  await expect(content(page, "symbols")).toContainText("global 0: int[] table");
});

test("errors and code are those of the chosen course", async ({ page }) => {
  await microJava(page, "program P { void main() int i; { i++; print(1 / (i - 1)); } }");
  await page.click("#run");
  await expect(page.locator("#fault")).toContainText("division by zero");
  await expect(marked(page, "ours")).toContainText("div");
  const usual = await downloaded(page, "#object-download");
  await page.selectOption("#course", "handout");
  await expect(page.locator("#progress")).toHaveText("Ready");
  expect(await downloaded(page, "#object-download")).not.toEqual(usual);
  await page.check("#strict");
  await expect(page.locator("#source .cm-lintRange-error")).toHaveText("++");
  await expect(page.locator("#run")).toBeDisabled();
});

test("each course runs on its own machine, and refuses the others' languages", async ({ page }) => {
  const belgrade = "program P class A { { int f() { return 7; } } } { void main() A a; { a = new A; print(a.f()); } }";
  await microJava(page, belgrade);
  for (const course of ["classic", "extended"]) {
    await page.selectOption("#course", course);
    await expect(content(page, "ours")).toContainText(course === "extended" ? "invokevirtual" : "call");
    await expect(page.locator("#progress")).toHaveText("Ready");
    await page.click("#run");
    await expect(page.locator("#output")).toHaveText("7");
  }
  await page.check("#strict");
  await expect(page.locator("#progress")).toHaveText("Ready");
  await page.selectOption("#course", "classic");
  await expect(page.locator("#source .problems .error").first()).toContainText("extended");
});

test("each sample runs to its end", async ({ page }) => {
  await microJava(page);
  for (const name of (await page.locator("#program-samples option").allTextContents()).slice(2)) {
    await page.selectOption("#program-samples", name);
    await page.keyboard.press("F8");
    await expect(content(page, "source"), name).toContainText(name.replace(".mj", ""));
    await expect(page.locator("#progress"), name).toContainText("Finished");
    await expect(page.locator("#output"), name).not.toBeEmpty();
    // Or else this run's end could pass for that of the next.
    await page.click("#reset");
    await expect(page.locator("#output")).toBeEmpty();
  }
});

test("a click sets and clears a breakpoint, at a line or an instruction", async ({ page }) => {
  await microJava(page);
  async function clickBeside(id: string, text: string) {
    const line = (await page.locator(`#${id} .cm-line`, { hasText: text }).first().boundingBox())!;
    const gutter = (await page.locator(`#${id} .breakpoints`).boundingBox())!;
    await page.mouse.click(gutter.x + gutter.width / 2, line.y + line.height / 2);
  }
  await clickBeside("source", "table = new");
  await clickBeside("ours", "mul");
  await page.click("#run");
  await expect(marked(page, "source")).toHaveText("table = new int[count];");
  await page.click("#run");
  await expect(marked(page, "ours")).toContainText("mul");
  await clickBeside("ours", "mul");
  await page.click("#run");
  await expect(page.locator("#progress")).toContainText("Finished");
});

test("a line with a call is one stop, and one without code stands for the next", async ({ page }) => {
  await microJava(page);
  for (const text of ["int count, i", "= square("]) {
    await page.locator("#source .cm-line", { hasText: text }).click();
    await page.keyboard.press("F9");
  }
  for (const key of ["F8", "F8", "F8", "F8"]) await page.keyboard.press(key);
  await expect(page.locator("#output")).toHaveText("1 4");
  for (const key of ["Shift+F8", "F10", "Shift+F7", "F7"]) await page.keyboard.press(key);
  await expect(page.locator("#output")).toHaveText("1");
  await expect(marked(page, "source")).toContainText("int square");
});

// With the handout's encoding, and `main` at 0.
const objectFile = (code: number[]) => {
  const header = Buffer.from("MJ".padEnd(14, "\0"));
  header.writeUInt32BE(code.length, 2);
  return [...header, ...code];
};
const [ENTER, STORE_0, READ, JUMP, CONST_0, POP, EXIT, RETURN] = [48, 7, 50, 39, 15, 38, 49, 47];

test("a finding is shown although the run does not get there", async ({ page }) => {
  await microJava(page);
  await page.fill("#stdin", "");
  await tab(page, "Grammar");
  await drop(page, "header", "P.obj", objectFile([ENTER, 0, 0, READ, STORE_0, EXIT, RETURN]));
  await expect(page.locator("#theirs .cm-lintRange-error").last()).toContainText("store_0");
  await expect(page.locator("#outcome")).toContainText("ended at address 3");
  // It loops for ever on `0 == 0`.
  await drop(page, "header", "P.obj", objectFile([ENTER, 0, 0, CONST_0, CONST_0, JUMP + 1, 0, 3, CONST_0, STORE_0, EXIT, RETURN]));
  await expect(page.locator("#fault")).toContainText("address 9");
  await expect(page.locator("#progress")).toContainText("Running");
});

test("a long object file without a fault is said to have none, and only its start is drawn", async ({ page }) => {
  await drop(page, "header", "P.obj", objectFile([ENTER, 0, 0, ...Array.from({ length: 20_000 }, () => [CONST_0, POP]).flat(), EXIT, RETURN]));
  await expect(page.locator("#outcome")).toHaveText("This run found no fault.");
  expect(await page.locator("#theirs .cm-line").count()).toBeLessThan(500);
});

test("an endless loop is stopped", async ({ page }) => {
  await microJava(page, "program P { void main() int i; { print(7); while (i == 0) {} } }");
  await page.dblclick("#run");
  await expect(page.locator("#progress")).toContainText("Running");
  await expect(page.locator("#output")).toHaveText("7");
  await page.click("#stop");
  await expect(page.locator("#progress")).toContainText("Paused");
  await page.dblclick("#run");
  await page.click("#reset");
  await expect(page.locator("#progress")).toHaveText("Paused after 0 steps");
});

test("a run goes both ways by breakpoint, instruction and line", async ({ page }) => {
  await microJava(page);
  await page.locator("#source .cm-line", { hasText: "return n * n" }).click();
  for (const key of ["F9", "F8", "F8", "F8"]) await page.keyboard.press(key);
  await expect(page.locator("#frames > div")).toHaveText(["square3", "main52"]);
  await expect(marked(page, "source")).toHaveText("return n * n;");
  await expect(marked(page, "ours")).toContainText("load_0");
  await expect(page.locator("#globals li")).toHaveText(["→#0"]);
  const labels = page.locator("#frames li, #globals li");
  expect(await labels.evaluateAll((all) => all.map((it) => it.dataset.label))).toEqual(["n", "count", "i", "table"]);
  await expect(page.locator("#heap li")).toHaveText(["1", "4", "0", "0", "0"]);
  await page.click("#next-instruction");
  await expect(page.locator("#stack li")).toHaveText(["→#0", "2", "3"]);
  await page.click("#previous-instruction");
  await expect(page.locator("#stack li")).toHaveText(["→#0", "2"]);
  await page.click("#run-back");
  await expect(page.locator("#output")).toHaveText("1");
  await page.click("#next-line");
  await expect(marked(page, "source")).toHaveText("table[i] = square(i + 1);");
  await page.click("#next-line");
  await expect(marked(page, "source")).toHaveText("print(table[i], 4);");
  await page.click("#previous-line");
  await expect(marked(page, "source")).toHaveText("table[i] = square(i + 1);");
});

test("a dropped object file is checked, stepped to its finding, and put beside mjc's", async ({ page, browser }) => {
  await microJava(page, "program P { void main() int i; { i = 1; } }");
  const bytes = [...(await downloaded(page, "#object-download"))];
  // As from a compiler that forgets to count the locals: `enter 0 0`.
  bytes[16] = 0;
  await drop(page, "#source .cm-content", "P.obj", bytes);
  await expect(page.locator("#fault")).toContainText("local 0 is beyond the frame");
  await expect(marked(page, "theirs")).toHaveText("4: store_0");
  await page.click("#reset");
  await expect(marked(page, "theirs")).toHaveText("0: enter 0 0");
  await expect(page.locator("#theirs .cm-lintRange-error").last()).toContainText("store_0");
  await page.click("#next-instruction");
  await page.click("#next-instruction");
  await expect(marked(page, "theirs")).toHaveText("4: store_0");
  await page.click("#share");
  await expect(page).toHaveURL(/#./);
  const other = await browser.newPage();
  await other.goto(page.url());
  await expect(other.locator("#fault")).toContainText("local 0 is beyond the frame");
  await other.close();
  await page.check("#beside");
  await expect(page.locator("#ours .cm-line", { hasText: "enter 0 1" })).toBeVisible();

  await page.setInputFiles("#object-file", { name: "P.obj", mimeType: "text/plain", buffer: Buffer.from("no object") });
  await expect(page.locator("#fault")).toContainText("cannot be loaded");
  await page.click("#object-close");
  await write(page, "source", "program P { void main() { print(42); } }");
  await expect(content(page, "ours")).toContainText("const 42");
});
