// Runs the library off the page's thread. Its first message is the module; the others are requests.

import init, { handle } from "../generated/tapesmith_playground";

let ready: Promise<unknown> = Promise.resolve();

self.onmessage = async ({ data }: MessageEvent<WebAssembly.Module | string>): Promise<void> => {
  if (typeof data !== "string") {
    ready = init({ module_or_path: data });
    return;
  }
  try {
    await ready;
    postMessage(handle(data));
  } catch (error) {
    const text = `tapesmith stopped, perhaps for want of memory (${error})`;
    postMessage(JSON.stringify({ error: text }));
  }
};
