// Small helpers for the elements of index.html. Text reaches the page only as `textContent`.

import { Stopped } from "./runner";

export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`no element #${id}`);
  return found as T;
}

export function show(id: string, text: string): void {
  element(id).textContent = text;
  element(id).classList.remove("failed");
}

/** A call that was stopped is no failure. */
export function showFailure(id: string, error: unknown): void {
  show(id, error instanceof Error ? error.message : String(error));
  element(id).classList.toggle("failed", !(error instanceof Stopped));
}

export function onClick(id: string, action: () => unknown): void {
  element(id).addEventListener("click", action);
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

export async function copy(text: string, what: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    show("notice", `Copied ${what}.`);
  } catch {
    showFailure("notice", `The browser would not copy ${what}; select it and copy it yourself.`);
  }
}
