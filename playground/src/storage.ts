// Keeps the state in the browser: this tab's own for a reload, and the latest of any for a new tab.

import { type State, validate } from "./state";

const KEY = "tapesmith-playground-v1";

/** Whether the browser took it. */
export function save(state: State): boolean {
  try {
    for (const storage of [sessionStorage, localStorage]) {
      storage.setItem(KEY, JSON.stringify(state));
    }
    return true;
  } catch {
    return false;
  }
}

export function load(): State | null {
  try {
    return validate(JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? ""));
  } catch {
    return null;
  }
}
