// The programs to start from, by title.

import type { State } from "../state";
import alphabet from "./alphabet.masm?raw";
import caesar from "./caesar.asm?raw";
import digits from "./digits.ama?raw";
import mirror from "./mirror.asm?raw";
import stars from "./stars.mx?raw";
import sum from "./sum.asm?raw";
import triangle from "./triangle.b?raw";
import upper from "./upper.mcasm?raw";

type Example = Pick<State, "language" | "source" | "site" | "input" | "inputMode">;

const plain = { site: "", input: "", inputMode: "text" } as const;

export const FIRST_EXAMPLE: Example = {
  ...plain,
  language: "asm",
  source: caesar,
  input: "Shorter is better, says the golfer.\n",
};

export const EXAMPLES: Record<string, Example> = {
  "Six-register: a cipher": FIRST_EXAMPLE,
  "Six-register: a sum of numbers": {
    ...plain,
    language: "asm",
    source: sum,
    input: "12 30 900\n",
  },
  "Six-register: arguments on code.golf": {
    language: "asm",
    source: mirror,
    site: "code-golf",
    input: "stressed\ndrawer",
    inputMode: "arguments",
  },
  "Micro: the alphabet": { ...plain, language: "masm", source: alphabet },
  "Masfix: macros": { ...plain, language: "mx", source: stars, input: "4" },
  "AMA: the digits": { ...plain, language: "ama", source: digits },
  "MCPC: capitals": { ...plain, language: "mcasm", source: upper, input: "quiet, please\n" },
  "Brainfuck: a triangle": { ...plain, language: "b", source: triangle },
};
