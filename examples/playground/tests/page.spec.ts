import { statSync } from "node:fs";
import { expect, type Page } from "@playwright/test";
import { content, drop, marked, microJava, PAGE, tab, test, write } from "./page";

test("the page has at most 4 MB", () => {
  expect(statSync(PAGE).size).toBeLessThanOrEqual(4_000_000);
});

test("a crash of the worker is shown, and the next edit is answered", async ({ page }) => {
  await expect(page.locator("#verdict")).toHaveText("Accepted");
  // Whether a text can exhaust the stack depends on the browser, so the worker is made to fail.
  await page.workers()[0]?.evaluate(() => {
    JSON.parse = () => {
      throw new RangeError("out of stack");
    };
  });
  await write(page, "input", "(a)");
  await expect(page.locator("#notice")).toContainText("crashed (out of stack)");
  await expect(page.locator("#verdict")).toHaveText("No answer");
  await write(page, "input", "(again)");
  await expect(content(page, "tree")).toContainText("again");
  await expect(page.locator("#notice")).toBeHidden();
});

test("work that never ends gives way to an edit, or is ended after 30 seconds", async ({ page }) => {
  await page.clock.install();
  async function hang() {
    await expect(page.locator("#verdict")).toHaveText("Accepted");
    await page.workers().at(-1)?.evaluate(() => {
      JSON.parse = () => {
        for (;;);
      };
    });
    await write(page, "input", "(hang)");
    await expect(page.locator("#verdict")).toBeEmpty();
  }
  await hang();
  await page.clock.fastForward(2_000);
  await write(page, "input", "(again)");
  await expect(content(page, "tree")).toContainText("again", { timeout: 20_000 });
  await hang();
  await page.clock.fastForward(31_000);
  await expect(page.locator("#notice")).toContainText("no answer in 30 seconds");
});

test("a huge grammar is answered", async ({ page }) => {
  const productions = Array.from({ length: 3_000 }, (_, n) => `P${n} = "k${n}" P${n + 1} | ";".`);
  // Chromium would take a minute to type so many lines.
  await content(page, "grammar").press("ControlOrMeta+a");
  await content(page, "grammar").evaluate((editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
  }, `COMPILER P0 PRODUCTIONS\n${productions.join("\n")} P3000 = ";". END P0.`);
  await write(page, "input", "k0 k1 ;");
  await expect(content(page, "tree")).toContainText("P2");
  await expect(page.locator("#verdict")).toHaveText("Accepted");
});

test("a very deep input leaves the page working", async ({ page }) => {
  await write(page, "input", "(a".repeat(20_000));
  await expect(page.locator("#notice:not(:empty), #input .problems .error").first()).toBeVisible();
  await write(page, "input", "(again)");
  await expect(content(page, "tree")).toContainText("again");
});

test("edits survive a reload", async ({ page }) => {
  await write(page, "input", "(kept)");
  await microJava(page, "program Kept { void main() {} }");
  await page.reload();
  await expect(content(page, "source")).toContainText("Kept");
  await tab(page, "Grammar");
  await expect(content(page, "tree")).toContainText("kept");
});

test("a link carries the state, whose markup stays text", async ({ page, browser }) => {
  const markup = "<img src=x><b>bold</b>";
  await write(page, "grammar", `COMPILER G PRODUCTIONS G = "${markup}". END G.`);
  await write(page, "input", markup.repeat(2));
  await page.click("#share");
  await expect(page).toHaveURL(/#./);
  const other = await browser.newPage();
  await other.goto(page.url());
  await expect(content(other, "tree")).toContainText(markup);
  await expect(other.locator("#input .problems")).toContainText(markup);
  await tab(other, "Diagrams");
  await expect(other.frameLocator("#railroads").locator("dl")).toContainText(markup);
  for (const frame of other.frames()) await expect(frame.locator("img[src=x], b")).toHaveCount(0);
  await other.goto(`${PAGE.href}#damaged`);
  await expect(other.locator("#notice")).toContainText("The link is damaged");
  await other.close();
});

test("editing a link's texts leaves one's own as they were", async ({ page, context }) => {
  await write(page, "input", "(linked)");
  await page.click("#share");
  await expect(page).toHaveURL(/#./);
  const link = page.url();
  await write(page, "input", "(own)");
  const other = await context.newPage();
  await other.goto(link);
  await expect(content(other, "tree")).toContainText("linked");
  await write(other, "input", "(edited)");
  await expect(other).toHaveURL(PAGE.href);
  await other.reload();
  await expect(content(other, "tree")).toContainText("edited");
  await expect(other.locator("#guest")).toBeVisible();
  const third = await context.newPage();
  await third.goto(PAGE.href);
  await expect(content(third, "tree")).toContainText("own");
});

test("a link does not replace what was written after it was opened", async ({ page, context }) => {
  await page.selectOption("#grammar-samples", "Json.atg");
  await page.click("#share");
  await expect(page).toHaveURL(/#./);
  const link = page.url();
  await page.selectOption("#grammar-samples", "Tree.atg");
  const other = await context.newPage();
  await other.goto(link);
  await expect(other.locator("#verdict")).toHaveText("Accepted");
  await expect(other.locator("#guest")).toBeHidden();
  await write(page, "input", "(later)");
  await expect(content(page, "tree")).toContainText("later");
  await tab(other, "MicroJava");
  await expect(other.locator("#guest")).toBeVisible();
});

test("a second tab does not undo the edits of the first", async ({ page, context }) => {
  const other = await context.newPage();
  await other.goto(PAGE.href);
  await write(page, "input", "(first)");
  await expect(content(page, "tree")).toContainText("first");
  await microJava(other, "program Second { void main() {} }");
  const third = await context.newPage();
  await third.goto(PAGE.href);
  await expect(content(third, "source")).toContainText("Second");
  await tab(third, "Grammar");
  await expect(content(third, "tree")).toContainText("first");
  await write(third, "input", "(third)");
  await expect(content(third, "tree")).toContainText("third");
  await page.reload();
  await expect(content(page, "tree")).toContainText("first");
});

test("a dropped text replaces the one of its kind, and Ctrl+Z brings that back", async ({ page }) => {
  await drop(page, "#grammar .cm-content", "P.mj", Buffer.from("\ufeffprogram Dropped { void main() {} }", "utf16le"));
  await expect(content(page, "source")).toHaveText("program Dropped { void main() {} }");
  await drop(page, "header", "G.ATG", Buffer.from('COMPILER G PRODUCTIONS G = "ä". END G.\r\n\x1a', "latin1"));
  await drop(page, "#input", "input.mj", Buffer.from("ä"));
  await expect(content(page, "tree")).toHaveText('G  "ä"');
  await content(page, "grammar").press("ControlOrMeta+z");
  await expect(content(page, "grammar")).toContainText("COMPILER Tree");
});

test("the keyboard alone reaches the tree and the other page", async ({ page }) => {
  await expect(page.locator("#verdict")).toHaveText("Accepted");
  const tree = content(page, "tree");
  for (let presses = 0; presses < 12 && !(await tree.evaluate((it) => it === document.activeElement)); presses++) {
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("ControlOrMeta+Home");
  for (const key of ["ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  await expect(marked(page, "input")).toHaveText("London");
  await page.getByRole("tab", { name: "Grammar" }).press("ArrowRight");
  await expect(page.locator("#progress")).toHaveText("Ready");
});

test("both pages fit 1280 by 720, in light and in dark", async ({ page }) => {
  for (const [colorScheme, paper] of [["light", "rgb(255, 255, 255)"], ["dark", "rgb(22, 25, 31)"]] as const) {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator("body")).toHaveCSS("background-color", paper);
    for (const name of ["MicroJava", "Grammar"]) {
      await tab(page, name);
      const size = await page.locator("html").evaluate((it) => [it.scrollWidth, it.scrollHeight]);
      expect(size).toEqual([1280, 720]);
    }
  }
});

// From typing a blank to the answer in the document.
async function answerTime(page: Page, id: string) {
  await content(page, id).press("ControlOrMeta+End");
  const times = await page.locator(`#${id} .problems`).evaluate(async (list) => {
    const times = [];
    for (let edit = 0; edit < 22; edit++) {
      const start = performance.now();
      await new Promise((resolve) => {
        new MutationObserver(resolve).observe(list.closest("main")!.querySelector("#verdict, #progress")!, { childList: true });
        document.execCommand("insertText", false, " ");
      });
      while (!list.closest("main")!.querySelector("#verdict, #progress")!.textContent) await new Promise((resolve) => setTimeout(resolve));
      times.push(performance.now() - start);
    }
    return times;
  });
  return Math.round(times.slice(1).sort((a, b) => a - b)[10] ?? NaN);
}

test("edits of large texts are answered, in the times that are printed", async ({ page }) => {
  await page.selectOption("#grammar-samples", "Python.atg");
  await expect(page.locator("#verdict")).toHaveText("Accepted");
  console.log(`Python.atg: median ${await answerTime(page, "grammar")} ms`);
  await expect(page.locator("#verdict")).toHaveText("Accepted");
  const lines = Array.from({ length: 498 }, (_, n) => `if (i < ${n}) i = i * 3 + ${n};`);
  await microJava(page, ["program P { void main() int i; {", ...lines, "} }"].join("\n"));
  console.log(`500 lines: median ${await answerTime(page, "source")} ms`);
  await expect(page.locator("#progress")).toHaveText("Ready");
});
