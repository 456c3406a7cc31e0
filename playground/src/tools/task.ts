// A tool's worker, and the buttons that start it. While it works, the one that was pressed stops it.

import { element, onClick, show, showFailure } from "../dom";
import { Runner } from "../runner";

export class Task {
  readonly runner = new Runner();
  #isWorking = false;

  /** @param status The id of the element that says how it goes. */
  constructor(readonly status: string) {}

  get isWorking(): boolean {
    return this.#isWorking;
  }

  /** `work` gives the last words of the status. Any of the task's buttons stops work under way. */
  button(id: string, work: () => Promise<string>): void {
    const button = element(id);
    const title = button.textContent;
    onClick(id, async () => {
      if (this.#isWorking) return this.runner.stop();
      this.#isWorking = true;
      button.textContent = "Stop";
      show(this.status, "working…");
      try {
        show(this.status, await work());
      } catch (error) {
        showFailure(this.status, error);
      }
      button.textContent = title;
      this.#isWorking = false;
    });
  }
}
