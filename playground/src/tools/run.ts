// The output: of the trial that follows each change, or of a full run.

import type { Build } from "../build";
import { outputText } from "../bytes";
import { count, element, show } from "../dom";
import { Task } from "./task";

/** Output that streams in is drawn this often, since laying out a long text is slow. */
const DRAW_INTERVAL_MS = 250;

export function setUpRun(build: Build): Task {
  const task = new Task("run-status");

  build.addEventListener("code", () => {
    element("output").classList.toggle("stale", !task.isWorking);
  });
  build.addEventListener("trial", () => {
    if (!build.trial || task.isWorking) return;
    const { output, ending, executions } = build.trial;
    const steps = count(
      executions.reduce((sum, n) => sum + n, 0),
      "step",
    );
    draw(output);
    show("run-status", `${ending} after ${steps}`);
  });
  build.store.onChange(["source", "input"], () => task.runner.stop());

  task.button("run", async () => {
    const job = await build.currentJob();
    const output: number[] = [];
    // The trial's output is a prefix of this run's, and may have a line that it has not ended yet.
    const known = build.trial?.output ?? [];
    const update = (): void => draw(output.length < known.length ? known : output);
    const timer = setInterval(update, DRAW_INTERVAL_MS);
    const start = performance.now();
    try {
      const ending = await task.runner.call("run", job, (bytes) => {
        for (const byte of bytes) output.push(byte);
      });
      return `${ending} after ${((performance.now() - start) / 1000).toFixed(2)} s`;
    } finally {
      clearInterval(timer);
      update();
    }
  });
  return task;
}

function draw(output: number[]): void {
  const text = outputText(output);
  if (text !== element("output").textContent) show("output", text);
  element("output").classList.remove("stale");
}
