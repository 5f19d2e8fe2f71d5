import { readFileSync } from "node:fs";
import { test as base, expect, type Page } from "@playwright/test";

export const PAGE = new URL("../dist/index.html", import.meta.url);

// Every test starts on the page, and fails if the page throws or asks for anything elsewhere.
export const test = base.extend({
  page: async ({ page, context }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    context.on("request", (request) => {
      if (!/^(blob|data):/.test(request.url()) && !request.url().startsWith(PAGE.href)) faults.push(request.url());
    });
    await page.goto(PAGE.href);
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const content = (page: Page, id: string) => page.locator(`#${id} .cm-content`);
export const marked = (page: Page, id: string) => page.locator(`#${id} .marked`);
export const tab = (page: Page, name: string) => page.getByRole("tab", { name }).click();

export async function write(page: Page, id: string, text: string) {
  await content(page, id).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export async function downloaded(page: Page, button: string) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path());
}

export async function drop(page: Page, selector: string, name: string, bytes: Iterable<number>) {
  const dataTransfer = await page.evaluateHandle(({ name, bytes }) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, { name, bytes: [...bytes] });
  await page.locator(selector).dispatchEvent("drop", { dataTransfer });
}

export async function microJava(page: Page, source?: string) {
  await tab(page, "MicroJava");
  await expect(page.locator("#progress")).toHaveText("Ready");
  if (source === undefined) return;
  await write(page, "source", source);
  await expect(content(page, "ours")).not.toContainText("newarray");
}
