// One worker and the call that it is busy with.
//
// WebAssembly cannot be interrupted, so a call is stopped by ending its worker. The module is
// compiled once and shared, which makes a new worker cheap.

import wasmUrl from "../generated/tapesmith_playground_bg.wasm?url";
import type { Calls, Reply } from "./protocol";

/** Some hosts give the file a type that streaming refuses. */
const module: Promise<WebAssembly.Module> = WebAssembly.compileStreaming(fetch(wasmUrl)).catch(
  async () => WebAssembly.compile(await (await fetch(wasmUrl)).arrayBuffer()),
);

/** No call goes on for longer. It is more than the longest search that the page asks for. */
const TIME_LIMIT_SECONDS = 660;

/** Why a call that was stopped, or replaced by another, has no result. */
export class Stopped extends Error {}

export class Runner {
  #worker: Worker | null = null;
  #started: Promise<void> = Promise.resolve();
  #abort: ((reason: Error) => void) | null = null;

  get isBusy(): boolean {
    return this.#abort !== null;
  }

  /** Stops any earlier call. */
  call<Name extends keyof Calls>(
    name: Name,
    request: Calls[Name]["request"],
    onProgress?: (progress: Calls[Name]["progress"]) => void,
  ): Promise<Calls[Name]["result"]> {
    this.stop();
    const worker = this.#worker ?? this.#start();
    return new Promise((resolve, reject) => {
      const timeUp = new Error(`stopped at the limit of ${TIME_LIMIT_SECONDS / 60} minutes`);
      const timer = setTimeout(() => abort(timeUp), TIME_LIMIT_SECONDS * 1000);
      const finish = (): void => {
        clearTimeout(timer);
        worker.onmessage = worker.onerror = this.#abort = null;
      };
      const abort = (reason: Error): void => {
        if (this.#abort !== abort) return;
        finish();
        worker.terminate();
        this.#worker = null;
        reject(reason);
      };
      this.#abort = abort;
      worker.onerror = () => abort(new Error("the worker could not be started"));
      worker.onmessage = ({ data }: MessageEvent<string>): void => {
        const reply: Reply<Name> = JSON.parse(data);
        if ("progress" in reply) {
          onProgress?.(reply.progress);
        } else if ("error" in reply) {
          // After a trap its memory is in no known state.
          abort(new Error(reply.error));
        } else {
          finish();
          resolve(reply.result);
        }
      };
      this.#started.then(() => worker.postMessage(JSON.stringify({ [name]: request })), abort);
    });
  }

  stop(): void {
    this.#abort?.(new Stopped("stopped"));
  }

  /** Ends the worker even if it is idle, which frees its memory. */
  close(): void {
    this.stop();
    this.#worker?.terminate();
    this.#worker = null;
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    this.#started = module.then((compiled) => worker.postMessage(compiled));
    this.#worker = worker;
    return worker;
  }
}
