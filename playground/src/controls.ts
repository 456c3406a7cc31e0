// Ties the menus, text fields and tabs to the state. Each has the id of its field.

import { element, onClick } from "./dom";
import { EXAMPLES } from "./examples";
import { CHOICES, type Choice, type State, type Store } from "./state";

const TEXT_FIELDS = ["input", "text", "golfAlphabet", "equivAlphabet"] as const;
const TABS = Object.keys(CHOICES.tab) as State["tab"][];

export function setUpControls(store: Store): void {
  const menus = (Object.keys(CHOICES) as Choice[]).filter((field) => field !== "tab");
  for (const field of menus) {
    const options = Object.entries(CHOICES[field]).map(
      ([value, title]) => new Option(title, value),
    );
    element(field).append(...options);
  }
  for (const field of [...menus, ...TEXT_FIELDS]) {
    const control = element<HTMLInputElement>(field);
    control.addEventListener("input", () => store.update({ [field]: control.value }));
    store.watch([field], (state) => {
      if (control.value !== state[field]) control.value = state[field];
    });
  }
  for (const [title, example] of Object.entries(EXAMPLES)) {
    const button = Object.assign(document.createElement("button"), { textContent: title });
    button.addEventListener("click", () => {
      store.update(example);
      element("examples").hidePopover();
    });
    element("examples").append(button);
  }
  setUpTabs(store);
}

function setUpTabs(store: Store): void {
  for (const [index, tab] of TABS.entries()) {
    const button = element(`tab-${tab}`);
    onClick(button.id, () => store.update({ tab }));
    button.addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      const next = step && TABS.at((index + step) % TABS.length);
      if (!next) return;
      store.update({ tab: next });
      element(`tab-${next}`).focus();
    });
    store.watch(["tab"], (state) => {
      button.ariaSelected = String(state.tab === tab);
      button.tabIndex = state.tab === tab ? 0 : -1;
      element(`panel-${tab}`).hidden = state.tab !== tab;
    });
  }
}
