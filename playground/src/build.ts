// Compiles as one types: a quick result first, then the full search. Each gets a trial run.

import { inputBytes } from "./bytes";
import { copy, count, element, onClick, show, showFailure } from "./dom";
import type { Panes } from "./panes";
import type { Compiled, Job, Trial } from "./protocol";
import { Runner, Stopped } from "./runner";
import { dialectOf, type Store } from "./state";

/** The pause after a key that starts a build, and the one that starts the costlier search. */
const PREVIEW_DELAY_MS = 40;
const SEARCH_DELAY_MS = 200;

/** Sends `code` when the brainfuck or its input has changed, and `trial` when that has been run. */
export class Build extends EventTarget {
  compiled: Compiled | null = null;
  trial: Trial | null = null;
  /** Settles when there is a first result for the source as it now is. */
  ready: Promise<void> = Promise.resolve();
  readonly #preview = new Runner();
  readonly #search = new Runner();
  readonly #trials = new Runner();
  /** Counts the builds, so that one can tell that a later one has begun. */
  #generation = 0;

  constructor(
    readonly store: Store,
    readonly panes: Panes,
  ) {
    super();
    store.watch(["source", "language", "site", "cell", "eof", "tape"], () => {
      this.ready = this.#build(++this.#generation);
    });
    store.onChange(["input", "inputMode"], () => this.#try());
    store.onChange(["shading"], () => this.#shade());
    onClick("stop-search", () => this.stop());
    onClick("copy", async () => {
      await this.ready;
      if (this.job) await copy(this.job.code, "the code");
    });
  }

  /** The brainfuck that is shown, with its dialect and input; null if the source is refused. */
  get job(): Job | null {
    const { state } = this.store;
    const code = this.compiled?.code ?? null;
    if (code === null) return null;
    const isGenerated = state.language !== "b";
    return { code, isGenerated, dialect: dialectOf(state), input: inputBytes(state) };
  }

  /** For a tool that needs brainfuck. */
  async currentJob(): Promise<Job> {
    await this.ready;
    if (!this.job) throw new Error("the source has not been compiled");
    return this.job;
  }

  stop(): void {
    this.#preview.stop();
    this.#search.stop();
  }

  async #build(generation: number): Promise<void> {
    const { language, source } = this.store.state;
    const request = { program: { language, source }, dialect: dialectOf(this.store.state) };
    const compile = async (quick: boolean): Promise<void> => {
      await new Promise((wake) => setTimeout(wake, quick ? PREVIEW_DELAY_MS : SEARCH_DELAY_MS));
      if (generation !== this.#generation) return;
      try {
        const runner = quick ? this.#preview : this.#search;
        const compiled = await runner.call("compile", { ...request, quick });
        const goesOn = quick && compiled.code !== null && language !== "b";
        this.#show(compiled);
        this.#stage(compiled.code === null ? "refused" : goesOn ? "searching…" : "", goesOn);
        if (goesOn) void compile(false);
      } catch (error) {
        if (generation !== this.#generation) return;
        if (quick) this.#show({ code: null, stretches: [], cells: [], marks: [], messages: "" });
        this.#stage("", false);
        showFailure("stage", error);
      }
    };
    this.stop();
    this.#stage("compiling…", true);
    await compile(true);
  }

  #stage(text: string, isBusy: boolean): void {
    show("stage", text);
    element("stop-search").hidden = !isBusy;
    element("code").ariaBusy = String(isBusy);
  }

  /** Code that the source no longer gives stays, greyed, so that the page does not jump. */
  #show(compiled: Compiled): void {
    const { code, stretches, marks, messages } = compiled;
    this.compiled = compiled;
    this.panes.showMarks(marks);
    show("messages", messages);
    element("messages").hidden = messages === "";
    for (const id of ["code", "length"]) element(id).classList.toggle("stale", code === null);
    element<HTMLButtonElement>("copy").disabled = code === null;
    if (code !== null) {
      show("length", count(code.length, "byte"));
      this.panes.showCode(code, stretches);
    }
    void this.#try();
  }

  async #try(): Promise<void> {
    this.#trials.stop();
    this.trial = null;
    this.dispatchEvent(new Event("code"));
    const { job } = this;
    if (!job) return;
    this.#shade();
    try {
      this.trial = await this.#trials.call("trial", job);
      this.#shade();
      this.dispatchEvent(new Event("trial"));
    } catch (error) {
      if (!(error instanceof Stopped)) showFailure("run-status", error);
    }
  }

  #shade(): void {
    this.panes.shade(this.store.state.shading, this.trial?.executions ?? []);
  }
}
