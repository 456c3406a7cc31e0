// What the page asks of the library, and what it gets back. ../wasm/src/ has the Rust side.

import type { Dialect, Language } from "./state";

export interface Program {
  language: Language;
  source: string;
}

/** Brainfuck to run. Generated code has a tape that starts at its first cell. */
export interface Job {
  code: string;
  isGenerated: boolean;
  dialect: Dialect;
  input: number[];
}

/** Lines count from 1, and columns in UTF-16 units from 0. */
export type Position = [line: number, column: number];

export interface Mark {
  isError: boolean;
  message: string;
  range: [Position, Position];
}

/** So many commands in a row that came from one line. Line 0 stands for shared code. */
export type Stretch = [line: number, commands: number];

export interface Compiled {
  /** Null if the program is refused. */
  code: string | null;
  stretches: Stretch[];
  cells: [position: number, name: string][];
  marks: Mark[];
  messages: string;
}

/** A short run under tight limits, which counts how often each command ran. */
export interface Trial {
  output: number[];
  ending: Ending;
  executions: number[];
}

/** How a run ended, in words. */
export type Ending = string;

export type Move = { to: number } | "nextLine" | "previousLine";

/** A moment of a run that is stepped through. */
export interface Moment {
  time: number;
  /** The index of the next command. */
  position: number;
  pointer: number;
  /** Each cell near the pointer: its distance from it, its position and its value. */
  cells: [offset: number, position: number, value: number][];
  /** The end of the output so far. */
  output: number[];
  ending: string | null;
}

export interface Found {
  code: string;
  /** How sure it is. */
  note: string;
}

/** Where a search or a comparison looks. */
export interface Inputs {
  alphabet: string;
  sample: number[];
}

interface Call<Request, Result, Progress = never> {
  request: Request;
  result: Result;
  progress: Progress;
}

export interface Calls {
  compile: Call<{ program: Program; dialect: Dialect; quick: boolean }, Compiled>;
  trial: Call<Job, Trial>;
  run: Call<Job, Ending, number[]>;
  beginSteps: Call<{ job: Job; stretches: Stretch[] }, Moment>;
  step: Call<Move, Moment>;
  minify: Call<{ code: string; dialect: Dialect }, Found>;
  text: Call<{ text: string; dialect: Dialect; seconds: number }, Found, number>;
  golf: Call<{ program: Program; dialect: Dialect; inputs: Inputs; seconds: number }, Found, Found>;
  equiv: Call<{ programs: [Program, Program]; dialect: Dialect; inputs: Inputs }, string>;
}

/** Each message of a worker is one of these, as JSON. */
export type Reply<Name extends keyof Calls> =
  { progress: Calls[Name]["progress"] } | { result: Calls[Name]["result"] } | { error: string };
