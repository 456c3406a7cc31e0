// What the tests do with the page.

import { deflateRawSync } from "node:zlib";
import { test as base, expect, type Page } from "@playwright/test";

/** Every test also fails on a script error, or a request to another address. */
export const test = base.extend({
  page: async ({ page, baseURL }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (!request.url().startsWith(baseURL ?? "")) faults.push(request.url());
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

export function link(state: object): string {
  return `/#v1.${deflateRawSync(JSON.stringify(state)).toString("base64url")}`;
}

export async function open(page: Page, state: object): Promise<void> {
  await page.goto(link(state));
  await settled(page);
}

/** Waits for the end of the full search. */
export async function settled(page: Page): Promise<void> {
  await expect(page.locator("#code")).toHaveAttribute("aria-busy", "false");
}

export async function press(page: Page, name: string): Promise<void> {
  await page.getByRole("button", { name, exact: true }).click();
}

/**
 * Replaces an editor's text. Playwright's `fill` selects it behind CodeMirror's back, so a result
 * that arrives just then takes the selection away, and the old text stays.
 */
export async function retype(page: Page, editor: string, text: string): Promise<void> {
  const box = page.getByRole("textbox", { name: editor });
  await box.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await expect(box).toHaveText(text);
}

export function clipboard(page: Page): Promise<string> {
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function copiedCode(page: Page): Promise<string> {
  await press(page, "Copy code");
  await expect(page.locator("#notice")).toHaveText("Copied the code.");
  return clipboard(page);
}
