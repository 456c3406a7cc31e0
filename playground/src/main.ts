// Starts the page: from a link, else from where the last visit ended, else from the first example.

import { Build } from "./build";
import { setUpControls } from "./controls";
import { copy, element, onClick, show, showFailure } from "./dom";
import { createEditor } from "./editor";
import { FIRST_EXAMPLE } from "./examples";
import { fromFragment, toFragment } from "./link";
import { Panes } from "./panes";
import { DEFAULTS, FIELDS, type State, Store } from "./state";
import { load, save } from "./storage";
import { setUpRun } from "./tools/run";
import { setUpEquiv, setUpShorten, setUpText } from "./tools/searches";
import { Stepper } from "./tools/step";

async function linkedState(): Promise<State | null> {
  try {
    return location.hash ? await fromFragment(location.hash.slice(1)) : null;
  } catch (error) {
    showFailure("notice", `This link cannot be opened: ${(error as Error).message}.`);
    return null;
  }
}

const store = new Store((await linkedState()) ?? load() ?? { ...DEFAULTS, ...FIRST_EXAMPLE });

setUpControls(store);
createEditor(store, "second", "secondLanguage");
const build = new Build(store, new Panes(store));
const stepper = new Stepper(build);
const tasks = [setUpRun(build), setUpShorten(store, build), setUpText(store), setUpEquiv(store)];

// After a change the address no longer tells the truth, and a reload must not go back to it.
store.onChange(FIELDS, (state) => {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  if (save(state)) show("notice", "");
  else showFailure("notice", "The browser will not store this work: copy a link to keep it.");
});

addEventListener("hashchange", async () => {
  const state = await linkedState();
  if (state) store.update(state);
});

onClick("share", async () => {
  try {
    history.replaceState(null, "", `#${await toFragment(store.state)}`);
    await copy(location.href, "the link");
  } catch (error) {
    showFailure("notice", `There can be no link to this: ${(error as Error).message}.`);
  }
});

addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    store.update({ tab: "run" });
    element("run").click();
  } else if (event.key === "Escape" && !document.querySelector(":popover-open")) {
    for (const work of [build, stepper, ...tasks.map((task) => task.runner)]) work.stop();
  }
});
