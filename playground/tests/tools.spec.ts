import { expect } from "@playwright/test";
import { open, press, retype, test } from "./page";

test("an endless loop shows what it printed, and can be stopped", async ({ page }) => {
  await open(page, { language: "b", source: "-[>+<-----]>--.+[]" });
  await expect(page.locator("#run-status")).toContainText("paused");
  await press(page, "Run");
  await press(page, "Stop");
  await expect(page.locator("#run-status")).toHaveText("stopped");
  await expect(page.locator("#output")).toHaveText("1");
  await retype(page, "Source", "-[>+<-----]>-.");
  await expect(page.locator("#output")).toHaveText("2");
});

test("endless output and an endless tape stop at their limits", async ({ page }) => {
  await open(page, { language: "b", source: "++++++++++[.]" });
  await expect(page.locator("#run-status")).toContainText("32 KiB of output");
  await press(page, "Run");
  await expect(page.locator("#run-status")).toContainText("256 KiB of output");
  await retype(page, "Source", "+[>+]");
  await press(page, "Run");
  await expect(page.locator("#run-status")).toContainText("16 MiB of tape");
});

test("steps go both ways, by command and by line", async ({ page }) => {
  await open(page, { language: "b", source: "++\n[>+++<-]\n>.", tab: "step" });
  const status = page.locator("#step-status");
  const cell = page.locator("#cells [aria-current=true] b");
  await expect(status).toHaveText("step 0");
  await press(page, "Line ▸▸");
  await press(page, "Line ▸▸");
  await press(page, "Step ▸");
  await expect(status).toHaveText("step 18");
  await expect(cell).toHaveText("6");
  await expect(page.locator("#code .next")).toHaveText(".");
  await page.locator("#cells").press("ArrowRight");
  await expect(status).toHaveText("step 19: the program has finished");
  await expect(page.locator("#step-output")).toHaveText("␆");
  await press(page, "◂ Back");
  await expect(page.locator("#step-output")).toHaveText("");
  await press(page, "◂◂ Line");
  await press(page, "◂◂ Line");
  await expect(status).toHaveText("step 2");
  await expect(cell).toHaveText("2");
  await press(page, "Play");
  await expect(status).toContainText("finished");
});

test("the cells of a compiled program have names", async ({ page }) => {
  const source = "; word: u8\nREAD A\nREAD B\nWRITE B\nWRITE A";
  await open(page, { source, tab: "step" });
  await expect(page.locator("#cells")).toContainText("A");
  await expect(page.locator("#cells")).toContainText("B");
});

test("minify shortens, and its result outlasts a reload", async ({ page }) => {
  await open(page, { language: "b", source: ",+-><.>>", tab: "shorten" });
  await press(page, "Minify");
  await expect(page.locator("#shorten-status")).toContainText("8 → 2 bytes");
  await page.reload();
  await expect(page.locator("#shortened")).toHaveText(",.");
});

test("golf shows its best length so far, and stopping keeps the best", async ({ page }) => {
  await open(page, {
    language: "b",
    source: ",[>+>+<<-]>[.[-]<,[>+<-]>]",
    input: "ab",
    tab: "shorten",
  });
  await press(page, "Golf");
  await expect(page.locator("#shorten-status")).toContainText(/→ \d+ bytes/);
  await page.keyboard.press("Escape");
  await expect(page.getByRole("button", { name: "Golf" })).toBeVisible();
  const source = (await page.locator("#shortened").textContent()) ?? "";
  await open(page, { language: "b", source, input: "ab" });
  await expect(page.locator("#output")).toHaveText("ab");
});

test("the code for a text prints it", async ({ page }) => {
  await open(page, { text: "Hi é", tab: "text" });
  await press(page, "Find code");
  await expect(page.locator("#text-status")).toHaveText(/^\d+ bytes$/);
  await open(page, { language: "b", source: await page.locator("#printer").textContent() });
  await expect(page.locator("#output")).toHaveText("Hi é");
});

test("two programs are compared", async ({ page }) => {
  await open(page, { source: "; word: u8\nREAD A\nADD A 1\nWRITE A", second: ",+.", tab: "equiv" });
  await press(page, "Compare");
  await expect(page.locator("#verdict")).toContainText(/^same/);
  await retype(page, "Second program", ",[+.[-]]");
  await expect(page.locator("#verdict")).toHaveText("");
  await press(page, "Compare");
  await expect(page.locator("#verdict")).toContainText(/^different/);
});
