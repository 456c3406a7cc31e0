// Between what is typed or shown, and the bytes that a program reads or writes.

import type { State } from "./state";

const ESCAPES: Record<string, number> = { "\\n": 10, "\\t": 9, "\\r": 13, "\\0": 0, "\\\\": 92 };
/** Unicode's pictures of the control characters start here, in the order of ASCII. */
const CONTROL_PICTURES = 0x2400;

const utf8 = (text: string): number[] => Array.from(new TextEncoder().encode(text));

export function inputBytes({ input, inputMode }: State): number[] {
  switch (inputMode) {
    case "text":
      return utf8(input);
    case "arguments":
      // Each is ended by NUL, as code.golf gives them.
      return input === "" ? [] : utf8(`${input.replace(/\n$/, "").replaceAll("\n", "\0")}\0`);
    case "escapes":
      return input
        .split(/(\\x[0-9a-fA-F]{2}|\\[ntr0\\])/)
        .flatMap((part, index) =>
          index % 2 === 0 ? utf8(part) : [ESCAPES[part] ?? Number.parseInt(part.slice(2), 16)],
        );
  }
}

/** As UTF-8 if it is that, else as Windows-1252, with control characters made visible. */
export function outputText(output: number[]): string {
  const bytes = Uint8Array.from(output);
  let text: string;
  try {
    // Output that is cut short may end in the middle of a character.
    text = new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: true });
    if (new TextEncoder().encode(text).length < bytes.length) text += "\ufffd";
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  return text.replace(/[^\n\t -\uffff]/g, (control) =>
    String.fromCharCode(CONTROL_PICTURES + control.charCodeAt(0)),
  );
}
