// All that a link holds and a reload keeps. Every field is a string.

const LANGUAGES = {
  asm: "Six-register",
  masm: "Micro",
  mx: "Masfix",
  ama: "AMA",
  mcasm: "MCPC",
  b: "Brainfuck",
};

/** The fields that have a fixed set of values, each with its title. Links store the values. */
export const CHOICES = {
  language: LANGUAGES,
  secondLanguage: LANGUAGES,
  site: { "": "none", "code-golf": "code.golf", tio: "TIO, ATO", "anarchy-golf": "anarchy golf" },
  cell: { "": "default", u8: "8 bits", u16: "16 bits", u32: "32 bits" },
  eof: { "": "default", zero: "0", unchanged: "unchanged", "minus-one": "−1" },
  tape: {
    "": "default",
    right: "to the right",
    both: "both ways",
    "wrap:30000": "a circle of 30,000",
    "wrap:65536": "a circle of 65,536",
  },
  inputMode: {
    text: "as typed",
    arguments: "arguments, one a line",
    escapes: "with \\x00 escapes",
  },
  shading: { size: "size", steps: "steps", none: "nothing" },
  tab: { run: "", step: "", shorten: "", text: "", equiv: "" },
};

const TEXTS = {
  source: "",
  input: "",
  golfAlphabet: "",
  shortened: "",
  text: "Hello, World!",
  printer: "",
  second: "",
  equivAlphabet: "",
};

export type Choice = keyof typeof CHOICES;
export type State = { [Field in Choice]: keyof (typeof CHOICES)[Field] } & typeof TEXTS;
export type Language = State["language"];
export type Dialect = Pick<State, "site" | "cell" | "eof" | "tape">;

/** A link leaves out the fields that have these values, so they must never change. */
export const DEFAULTS: State = {
  ...TEXTS,
  language: "asm",
  secondLanguage: "b",
  site: "",
  cell: "",
  eof: "",
  tape: "",
  inputMode: "text",
  shading: "size",
  tab: "run",
};

export const FIELDS = Object.keys(DEFAULTS) as (keyof State)[];

/** Takes the known fields that have allowed values, and nothing else, from untrusted data. */
export function validate(data: unknown): State {
  if (typeof data !== "object" || data === null) throw new Error("it holds no state");
  const valid = Object.entries(data).filter(
    ([field, value]) =>
      typeof value === "string" &&
      Object.hasOwn(DEFAULTS, field) &&
      (!Object.hasOwn(CHOICES, field) || Object.hasOwn(CHOICES[field as Choice], value)),
  );
  return { ...DEFAULTS, ...Object.fromEntries(valid) };
}

export function dialectOf({ site, cell, eof, tape }: State): Dialect {
  return { site, cell, eof, tape };
}

/** The state, and who wants to hear of its changes. */
export class Store {
  #listeners: { fields: readonly (keyof State)[]; listener: (state: State) => void }[] = [];

  constructor(public state: State) {}

  update(changes: Partial<State>): void {
    const before = this.state;
    this.state = { ...before, ...changes };
    const changed = FIELDS.filter((field) => before[field] !== this.state[field]);
    for (const { fields, listener } of this.#listeners) {
      if (fields.some((field) => changed.includes(field))) listener(this.state);
    }
  }

  /** Calls the listener after each change to one of the fields. */
  onChange(fields: readonly (keyof State)[], listener: (state: State) => void): void {
    this.#listeners.push({ fields, listener });
  }

  /** The same, and also now. */
  watch(fields: readonly (keyof State)[], listener: (state: State) => void): void {
    this.onChange(fields, listener);
    listener(this.state);
  }
}
