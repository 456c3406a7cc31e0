// Steps through the brainfuck in both directions, and draws the tape around the pointer.

import type { Build } from "../build";
import { outputText } from "../bytes";
import { element, onClick, show, showFailure } from "../dom";
import type { Moment, Move } from "../protocol";
import { Runner, Stopped } from "../runner";

const PLAY_INTERVAL_MS = 120;
/** The most steps that the library takes here; ../../wasm/src/steps.rs has the same figure. */
const MAX_STEPS = 200_000_000;

/** A move is worked out when its turn comes, from the time that has been reached by then. */
type Wish = (time: number) => Move;

export class Stepper {
  #runner = new Runner();
  #moment: Moment | null = null;
  #queue: Wish[] = [];
  #player: ReturnType<typeof setInterval> | null = null;
  #names = new Map<number, string[]>();
  /** By a cell's distance from the first, so that a cell keeps its element as it slides. */
  #cells = new Map<number, HTMLElement>();

  constructor(readonly build: Build) {
    const buttons: Record<string, Wish> = {
      "step-restart": () => ({ to: 0 }),
      "line-back": () => "previousLine",
      "step-back": (time) => ({ to: Math.max(time - 1, 0) }),
      "step-forward": (time) => ({ to: time + 1 }),
      "line-forward": () => "nextLine",
    };
    for (const [id, wish] of Object.entries(buttons)) onClick(id, () => this.#move(wish));
    onClick("step-play", () => this.#play(this.#player === null));

    const slider = element<HTMLInputElement>("time");
    slider.addEventListener("input", () => {
      const to = slider.valueAsNumber;
      this.#queue = [];
      void this.#move(() => ({ to }));
    });
    element("cells").addEventListener("keydown", (event) => {
      const unit = event.shiftKey ? "line" : "step";
      const keys: Record<string, string> = {
        ArrowLeft: `${unit}-back`,
        ArrowRight: `${unit}-forward`,
        Home: "step-restart",
        " ": "step-play",
      };
      const id = keys[event.key];
      if (!id) return;
      event.preventDefault();
      element(id).click();
    });

    build.addEventListener("code", () => this.#begin());
    build.store.onChange(["tab"], () => this.#begin());
    build.addEventListener("trial", () => {
      const steps = build.trial?.executions.reduce((sum, n) => sum + n, 0) ?? 0;
      slider.max = String(Math.min(steps, MAX_STEPS));
    });
  }

  stop(): void {
    this.#play(false);
    if (this.#runner.isBusy) void this.#begin();
  }

  async #begin(): Promise<void> {
    const { job, compiled, store, panes } = this.build;
    this.#play(false);
    this.#runner.close();
    this.#moment = null;
    this.#queue = [];
    panes.showNext(null);
    if (!job || !compiled || store.state.tab !== "step") return;
    this.#names.clear();
    for (const [position, name] of compiled.cells) {
      this.#names.set(position, [...(this.#names.get(position) ?? []), name]);
    }
    await this.#call(this.#runner.call("beginSteps", { job, stretches: compiled.stretches }));
  }

  async #move(wish: Wish): Promise<void> {
    if (this.#runner.isBusy) this.#queue.push(wish);
    else if (this.#moment) await this.#call(this.#runner.call("step", wish(this.#moment.time)));
  }

  async #call(moment: Promise<Moment>): Promise<void> {
    try {
      this.#draw(await moment);
      const next = this.#queue.shift();
      if (next) await this.#move(next);
    } catch (error) {
      if (!(error instanceof Stopped)) showFailure("step-status", error);
    }
  }

  #play(plays: boolean): void {
    if (this.#player !== null) clearInterval(this.#player);
    const tick = (): void => element("step-forward").click();
    this.#player = plays ? setInterval(tick, PLAY_INTERVAL_MS) : null;
    show("step-play", plays ? "Pause" : "Play");
  }

  #draw(moment: Moment): void {
    const { time, position, pointer, cells, output, ending } = moment;
    this.#moment = moment;
    if (ending) this.#play(false);
    this.build.panes.showNext(position);
    element<HTMLInputElement>("time").value = String(time);
    show("step-status", `step ${time.toLocaleString("en")}${ending ? `: ${ending}` : ""}`);
    show("step-output", outputText(output));
    element("step-output").scrollTop = element("step-output").scrollHeight;

    const old = this.#cells;
    this.#cells = new Map();
    for (const [offset, at, value] of cells) {
      const item = old.get(pointer + offset) ?? document.createElement("li");
      old.delete(pointer + offset);
      this.#cells.set(pointer + offset, item);
      const names = this.#names.get(at)?.join(", ") ?? "";
      item.replaceChildren(part("small", `${at}`), part("b", `${value}`), part("small", names));
      item.title = `${value}${names && ` in ${names}`}`;
      item.ariaCurrent = String(offset === 0);
      item.classList.toggle("zero", value === 0);
      item.style.setProperty("--offset", String(offset));
      if (!item.isConnected) element("cells").append(item);
    }
    for (const item of old.values()) item.remove();
  }
}

function part(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}
