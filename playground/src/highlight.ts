// Colours for the six languages. These rules only pick colours: errors come from the library.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import type { Language } from "./state";

/** A pattern, and the name of its tag. A statement's first word is its mnemonic. */
type Rule = [RegExp, "comment" | "keyword" | "string" | "number" | "labelName" | "atom" | "word"];

const COMMENT: Rule = [/^;.*/, "comment"];
const QUOTED: Rule = [/^'(\\.|[^\\])'|^"(\\.|[^\\"])*"/, "string"];
const NUMBER: Rule = [/^#?-?\d\w*/, "number"];
const LABEL: Rule = [/^\w+:/, "labelName"];
const WORD: Rule = [/^\w+/, "word"];

const RULES: Record<Language, Rule[]> = {
  asm: [COMMENT, QUOTED, NUMBER, LABEL, [/^\$|^([A-F]|IP)\b/i, "atom"], WORD],
  masm: [COMMENT, NUMBER, [/^[@*]/, "atom"], [/^[-+=<>a-z]/i, "keyword"]],
  mx: [COMMENT, QUOTED, NUMBER, [/^[%!][\w:]*/, "atom"], [/^: ?\w*/, "labelName"], WORD],
  ama: [
    COMMENT,
    LABEL,
    [/^@\w+/, "labelName"],
    [/^[#$!][\da-f]+/i, "number"],
    [/^r[0-7]\b/i, "atom"],
    [/^[\w-]+/, "word"],
  ],
  mcasm: [
    [/^#.*/, "comment"],
    [/^@\S+/, "labelName"],
    NUMBER,
    [/^(r[0-7c]|pc|c1)\b|^\$\w+/i, "atom"],
    [/^!?[a-z]\w*/i, "keyword"],
  ],
  b: [
    [/^[[\]]+/, "labelName"],
    [/^[.,]+/, "string"],
    [/^[<>]+/, "keyword"],
    [/^[-+]+/, "atom"],
    [/^[^-+<>.,[\]]+/, "comment"],
  ],
};

const COMMENT_MARKS: Partial<Record<Language, string>> = { mcasm: "#", b: "" };

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
  { tag: tags.keyword, color: "var(--keyword)" },
  { tag: [tags.string, tags.number], color: "var(--literal)" },
  { tag: tags.labelName, color: "var(--name)" },
  { tag: tags.atom, fontWeight: "600" },
]);

export function highlighting(language: Language): Extension {
  const mode = StreamLanguage.define<{ hasMnemonic: boolean }>({
    startState: () => ({ hasMnemonic: false }),
    token(stream, state) {
      if (stream.sol()) state.hasMnemonic = false;
      const tag = RULES[language].find(([pattern]) => stream.match(pattern))?.[1];
      if (tag === undefined) stream.next();
      if (tag !== "word") return tag ?? null;
      const isFirst = !state.hasMnemonic;
      state.hasMnemonic = true;
      return isFirst ? "keyword" : "labelName";
    },
    languageData: { commentTokens: { line: COMMENT_MARKS[language] ?? ";" } },
  });
  return [mode, syntaxHighlighting(colours)];
}
