import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import { copiedCode, open, press, retype, settled, test } from "./page";

const TAPESMITH = process.env.TAPESMITH ?? "../target/debug/tapesmith";

const examples = [
  ["a cipher", "caesar.asm", "Skruwhu lv ehwwhu, vdbv wkh jroihu.\n"],
  ["a sum", "sum.asm", "sum: 942\n"],
  ["on code.golf", "mirror.asm", "desserts\nreward\n", "--target=code-golf"],
  ["Micro", "alphabet.masm", "ABCDEFGHIJKLMNOPQRSTUVWXYZ\n"],
  ["Masfix", "stars.mx", "********\n"],
  ["AMA", "digits.ama", "0123456789\n"],
  ["MCPC", "upper.mcasm", "QUIET, PLEASE\n"],
  ["Brainfuck", "triangle.b", "*\n**\n***\n****\n*****\n"],
] as const;

for (const [title, file, output, ...flags] of examples) {
  test(`${file} prints its output, in the command line's very bytes`, async ({ page }) => {
    await page.goto("/");
    await press(page, "Examples");
    await page.locator("#examples button", { hasText: title }).click();
    await settled(page);
    await expect(page.locator("#output:not(.stale)")).toHaveJSProperty("textContent", output);
    const args = ["compile", ...flags, `src/examples/${file}`];
    const compiled = execFileSync(TAPESMITH, args, { encoding: "utf8", stdio: "pipe" });
    expect(await copiedCode(page)).toBe(compiled.trim());
    await expect(page.locator("#source .cm-line span").first()).toBeVisible();
  });
}

test("an error is marked where it is, and goes when it is mended", async ({ page }) => {
  await open(page, { source: '; é😀\nWRITE "😀" oops\nGOTO nowher\nnowhere:' });
  await expect(page.locator(".cm-lintRange-error")).toHaveText(["oops", "nowher"]);
  await expect(page.locator("#messages")).toContainText("did you mean `nowhere`?");
  await retype(page, "Source", "WRITE 'k'");
  await expect(page.locator("#output")).toHaveText("k");
  await expect(page.locator("#messages")).toBeHidden();
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
});

test("a line and its code light up together, and are shaded by cost", async ({ page }) => {
  await open(page, { language: "b", source: "+++\n[>++<-]\n>." });
  await expect(page.locator("#length")).toHaveText("12 bytes");
  await page.locator("#source .cm-line").nth(1).hover();
  await expect(page.locator("#code .linked")).toHaveText("[>++<-]");
  await page.locator("#code .shaded").last().hover();
  await expect(page.locator("#source .linked")).toHaveText(">.");
  const costs = page.locator("#source .cost:visible");
  await expect(costs).toHaveText(["3", "7", "2"]);
  await page.getByLabel("Shade by").selectOption("steps");
  await expect(costs).toHaveText(["3", "19", "2"]);
});

test("the site and the dialect reach the run", async ({ page }) => {
  await open(page, { language: "b", source: "+,.,.", input: "\\x41", inputMode: "escapes" });
  await expect(page.locator("#output")).toHaveText("A␀");
  await page.getByLabel("Site").selectOption("code-golf");
  await expect(page.locator("#output")).toHaveText("AA");
  await press(page, "Dialect");
  await page.getByLabel("At the end of input").selectOption("minus-one");
  await expect(page.locator("#output")).toHaveText("Aÿ");
});

test("it works from the keyboard", async ({ page }) => {
  await open(page, { language: "b" });
  const source = page.getByRole("textbox", { name: "Source" });
  await source.focus();
  await page.keyboard.type("-[>+<-----]>--.");
  await page.keyboard.press("Control+Enter");
  await expect(page.locator("#run-status")).toContainText(/finished after .* s$/);
  await expect(page.locator("#output")).toHaveText("1");
  await page.keyboard.press("Tab");
  await expect(source).not.toBeFocused();
  await page.getByRole("tab", { name: "Run" }).focus();
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("tabpanel", { name: "Step" })).toBeVisible();
});

test("nothing overflows a phone's width", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 720 });
  await page.emulateMedia({ colorScheme: "dark" });
  await open(page, { language: "b", source: "+".repeat(300) });
  for (const tab of await page.getByRole("tab").all()) {
    await tab.click();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(20, 23, 28)");
});

test("all the files together are under 2 MB compressed", () => {
  const files = ["index.html", ...readdirSync("dist/assets").map((name) => `assets/${name}`)];
  const sizes = files.map((file) => gzipSync(readFileSync(`dist/${file}`)).length);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(2_000_000);
});
