//! The mnemonics of six-register assembly, and what it has in place of other assemblers' ones.

use crate::syntax::Diagnostic;
use crate::syntax::text::Text;
use crate::syntax::token::unknown_instruction;

/// The mnemonics, by the operands that they take.
const FORMS: [(&[&str], &str); 9] = [
    (
        &["ADD", "SUB", "MUL", "DIV", "MOD", "AND", "OR", "XOR", "SHL", "SHR"],
        "a register and a value",
    ),
    (&["ABS", "SQR", "POP", "TOP"], "a register"),
    (&["READ", "SCAN"], "a register, and perhaps a label for the end of input"),
    (&["MOV"], "a register or an address, and a value"),
    (&["PUSH", "JMP", "PRINT"], "a value"),
    (&["WRITE"], "a value or a string"),
    (&["GOTO", "CALL"], "a label"),
    (&["EQ", "NEQ", "GT", "LT", "GTE", "LTE"], "two values"),
    (&["NOP", "RET", "HALT"], "nothing"),
];

/// Mnemonics from elsewhere, and what to write here.
const FOREIGN: [(&[&str], &str); 22] = [
    (&["CMP", "TEST", "TST", "IF"], "a comparison skips the next instruction: `LT A B`, `GOTO no`"),
    (&["JZ", "JE", "JEQ", "BEQ", "BZ", "BEQZ"], "to jump if equal: `NEQ A 0`, then `GOTO label`"),
    (
        &["JNZ", "JNE", "BNE", "BNZ", "BNEZ", "DJNZ", "LOOP"],
        "to jump if not equal: `EQ A 0`, then `GOTO label`",
    ),
    (&["JL", "JLT", "JB", "BLT"], "to jump if less: `GTE A B`, then `GOTO label`"),
    (&["JLE", "JBE", "BLE"], "to jump if less or equal: `GT A B`, then `GOTO label`"),
    (&["JG", "JGT", "JA", "BGT"], "to jump if greater: `LTE A B`, then `GOTO label`"),
    (&["JGE", "JAE", "BGE"], "to jump if greater or equal: `LT A B`, then `GOTO label`"),
    (&["INC", "INCR"], "write `ADD A 1`"),
    (&["DEC", "DECR"], "write `SUB A 1`"),
    (&["NEG"], "write `MUL A -1`"),
    (&["NOT"], "write `XOR A -1`"),
    (&["HLT", "END", "EXIT", "STOP", "QUIT"], "`HALT` ends the program"),
    (&["JSR", "JAL", "BL", "GOSUB", "RTS", "RETURN"], "write `CALL label` and `RET`"),
    (&["J", "JUMP", "BR", "BRA"], "write `GOTO label`"),
    (
        &["LD", "LDR", "LI", "LOAD", "ST", "STR", "STORE", "SET", "CLR", "MOVE"],
        "`MOV` copies to and from registers and memory: `MOV A $5`, `MOV $B A`",
    ),
    (&["IN", "INPUT", "GETC", "GETCHAR"], "`READ A` reads a byte, and `SCAN A` a number"),
    (
        &["OUT", "OUTPUT", "PUTC", "PUTCHAR", "PUTS", "ECHO", "DB"],
        "`WRITE` writes a byte or a string, and `PRINT` a number",
    ),
    (&["LSL", "SAL", "SLL", "LSR", "ASR", "SAR", "SRL", "SRA"], "the shifts are `SHL` and `SHR`"),
    (&["REM"], "`MOD` gives the remainder, and a comment starts with `;`"),
    (&["XCHG", "SWAP"], "go through a third register, or the stack"),
    (&["EQU", "CONST", "DEFINE"], "a constant is defined by `NAME = 26`"),
    (&["INT", "SYSCALL"], "there are only `READ`, `SCAN`, `WRITE`, `PRINT` and `HALT`"),
];

pub fn recognise(written: Text<'_>) -> Result<&'static str, Diagnostic> {
    let mnemonics = || FORMS.iter().flat_map(|(mnemonics, _)| mnemonics.iter().copied());
    written.among(mnemonics()).ok_or_else(|| {
        match FOREIGN.iter().find(|(names, _)| written.among(names.iter().copied()).is_some()) {
            Some(&(_, help)) => unknown_instruction(written, []).with_help(help),
            None => unknown_instruction(written, mnemonics()),
        }
    })
}

pub fn usage(mnemonic: &str) -> Option<String> {
    let (_, operands) = FORMS.iter().find(|(mnemonics, _)| mnemonics.contains(&mnemonic))?;
    Some(format!("`{mnemonic}` takes {operands}"))
}
