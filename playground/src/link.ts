// A link's fragment is `v1.` and then the state as JSON, deflated, in URL-safe base 64.

import { DEFAULTS, FIELDS, type State, validate } from "./state";

const VERSION = "v1";
const MAX_FRAGMENT_LENGTH = 100_000;
/** Deflate can shrink a text a thousandfold, so what it inflates to has a limit of its own. */
const MAX_STATE_BYTES = 1_000_000;

export async function toFragment(state: State): Promise<string> {
  const changed = FIELDS.filter((field) => state[field] !== DEFAULTS[field]);
  const json = new Blob([JSON.stringify(state, changed)]);
  const bytes = await readAll(json.stream().pipeThrough(new CompressionStream("deflate-raw")));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = `${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  if (json.size > MAX_STATE_BYTES || fragment.length > MAX_FRAGMENT_LENGTH) throw tooLarge();
  return fragment;
}

export async function fromFragment(fragment: string): Promise<State> {
  if (fragment.length > MAX_FRAGMENT_LENGTH) throw tooLarge();
  const [version, base64 = ""] = fragment.split(".");
  if (version !== VERSION) throw new Error("it is not of a version that this page knows");
  try {
    const binary = atob(base64.replaceAll("-", "+").replaceAll("_", "/"));
    const deflated = new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))]);
    const json = await readAll(
      deflated.stream().pipeThrough(new DecompressionStream("deflate-raw")),
    );
    return validate(JSON.parse(new TextDecoder().decode(json)));
  } catch (error) {
    throw error instanceof RangeError ? error : new Error("it is damaged or cut short");
  }
}

async function readAll(stream: ReadableStream<Uint8Array>): Promise<Uint8Array> {
  const reader = stream.getReader();
  const bytes = new Uint8Array(MAX_STATE_BYTES);
  let length = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    if (length + chunk.value.length > bytes.length) {
      await reader.cancel();
      throw tooLarge();
    }
    bytes.set(chunk.value, length);
    length += chunk.value.length;
  }
  return bytes.subarray(0, length);
}

function tooLarge(): RangeError {
  return new RangeError("it is over the limit of 100,000 characters, or 1 MB of text");
}
