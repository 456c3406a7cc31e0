import { randomBytes } from "node:crypto";
import { expect } from "@playwright/test";
import { clipboard, link, open, press, retype, test } from "./page";

/** Written by version 1. It must open for ever. */
const VERSION_1 =
  "/#v1.q1bKScxLL01MT1WyUkpS0lEqziwBMZPzU1J10_Nz0oBCmXkFpSW-QAGgeGJRemlual5JMUhpfmlRMkhQW0cPAmGKQQpj8pKUagE";

test("a link of version 1 opens", async ({ page }) => {
  await page.goto(VERSION_1);
  await expect(page.locator("#output")).toHaveText("a␀b␀");
  await expect(page.getByLabel("Site")).toHaveValue("code-golf");
});

test("a link holds the whole state, and a reload loses nothing", async ({ page, browser }) => {
  await open(page, { language: "b", source: "+", second: ",." });
  await retype(page, "Source", ",[.,] écho");
  await page.locator("#input").fill("abc");
  await page.reload();
  await expect(page.locator("#output")).toHaveText("abc");
  await press(page, "Copy link");
  await expect(page.locator("#notice")).toHaveText("Copied the link.");

  const stranger = await browser.newPage();
  await stranger.goto(await clipboard(page));
  await expect(stranger.locator("#source .cm-content")).toHaveText(",[.,] écho");
  await expect(stranger.locator("#output")).toHaveText("abc");
  await stranger.getByRole("tab", { name: "Compare" }).click();
  await expect(stranger.locator("#second .cm-content")).toHaveText(",.");
  await stranger.close();
});

test("what a link holds stays text", async ({ page }) => {
  const markup = "<b id=injected>";
  const fields = { input: markup, shortened: markup, site: markup, tab: 7, cell: "constructor" };
  await open(page, { source: `WRITE "${markup}"`, ...fields });
  await expect(page.locator("#output")).toHaveText(markup);
  await expect(page.getByLabel("Site")).toHaveValue("");
  await expect(page.locator("#injected")).toHaveCount(0);
});

test("a link reads no file, and its macros have limits", async ({ page }) => {
  await open(page, { language: "mx", source: '%include "index"' });
  await expect(page.locator("#messages")).toContainText("no file may be read");
  await open(page, { language: "mx", source: "%macro f() { %f() }\n%f()" });
  await expect(page.locator("#messages")).toContainText("limit of 1024");
});

test("a bad link is refused with its reason, and the work stays", async ({ page }) => {
  await open(page, { language: "b", source: "+" });
  await retype(page, "Source", "mine");
  const links = [
    ["/#v9.AAAA", "version"],
    [link({ source: "+".repeat(2_000_000) }), "limit"],
    [VERSION_1.slice(0, -20), "damaged"],
    [link({ source: randomBytes(90_000).toString("hex") }), "limit"],
  ] as const;
  for (const [address, reason] of links) {
    await page.goto(address);
    await expect(page.locator("#notice")).toContainText(reason);
    await expect(page.locator("#source .cm-content")).toHaveText("mine");
  }
});
