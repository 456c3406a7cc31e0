// The tools that search: minify, golf, text and equiv.

import type { Build } from "../build";
import { inputBytes } from "../bytes";
import { copy, count, onClick, show } from "../dom";
import type { Found } from "../protocol";
import { Stopped } from "../runner";
import { dialectOf, type Store } from "../state";
import { Task } from "./task";

const GOLF_SECONDS = 600;
const LONG_TEXT_SECONDS = 30;

export function setUpShorten(store: Store, build: Build): Task {
  const task = new Task("shorten-status");
  const take = (before: string, { code, note }: Found): string => {
    store.update({ shortened: code });
    return `${before.length.toLocaleString("en")} → ${count(code.length, "byte")}, ${note}`;
  };
  showCode(store, "shortened", task);

  task.button("minify", async () => {
    const { code, dialect } = await build.currentJob();
    return take(code, await task.runner.call("minify", { code, dialect }));
  });
  task.button("golf", async () => {
    const { code, dialect, input } = await build.currentJob();
    const inputs = { alphabet: store.state.golfAlphabet, sample: input };
    const { language, source } = store.state;
    const request = { program: { language, source }, dialect, inputs, seconds: GOLF_SECONDS };
    let best: Found | null = null;
    try {
      best = await task.runner.call("golf", request, (found) => {
        best = found;
        show(task.status, `${take(code, found)}; searching…`);
      });
    } catch (error) {
      // To stop the search is to take the best so far.
      if (!(error instanceof Stopped && best)) throw error;
    }
    return take(code, best as Found);
  });
  return task;
}

export function setUpText(store: Store): Task {
  const task = new Task("text-status");
  showCode(store, "printer", task);
  const find = async (seconds: number): Promise<string> => {
    const request = { text: store.state.text, dialect: dialectOf(store.state), seconds };
    const { code } = await task.runner.call("text", request, (length) =>
      show(task.status, `${count(length, "byte")}; searching…`),
    );
    store.update({ printer: code });
    return count(code.length, "byte");
  };
  task.button("find", () => find(0));
  task.button("find-longer", () => find(LONG_TEXT_SECONDS));
  return task;
}

export function setUpEquiv(store: Store): Task {
  const task = new Task("equiv-status");
  // A verdict must not outlive the programs that it is about.
  const programs = ["source", "language", "second", "secondLanguage"] as const;
  store.onChange([...programs, "site", "cell", "eof", "tape", "equivAlphabet"], () => {
    task.runner.stop();
    show("verdict", "");
  });
  task.button("equiv", async () => {
    const { state } = store;
    const verdict = await task.runner.call("equiv", {
      programs: [
        { language: state.language, source: state.source },
        { language: state.secondLanguage, source: state.second },
      ],
      dialect: dialectOf(state),
      inputs: { alphabet: state.equivAlphabet, sample: inputBytes(state) },
    });
    show("verdict", verdict);
    return "";
  });
  return task;
}

/** What a search found is part of the state, so that a reload does not lose it. */
function showCode(store: Store, field: "shortened" | "printer", task: Task): void {
  store.watch([field], (state) => {
    show(field, state[field]);
    if (!task.isWorking) show(task.status, state[field] && count(state[field].length, "byte"));
  });
  onClick(`copy-${field}`, () => copy(store.state[field], "the code"));
}
