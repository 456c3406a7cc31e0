//! What calls cost once compiled, in each of the ways that programs keep a return address.

use tapesmith_passes::codegen::{self, Level};

use super::*;

fn asm(text: &str) -> Case {
    case(Language::SixRegister, &format!("; word: u8\n{text}"))
}

/// Masfix with a stack of frames in memory, whose pointer is at address 0.
fn masfix(text: &str) -> Case {
    let macros = r"%macro push() { \ mov 0 \ stra 1 \ movm \ strr \ }
        %macro pop() { \ mov 0 \ strs 1 \ movma 1 \ ldm \ }
        %macro call(name) { \ mov 0 \ stra 1 \ movm \ str 2 \ strap \ jmp %name \ }
        %macro return() { \ %pop() \ jmpr \ }";
    case(Language::Masfix, &format!("{macros}\nmov 0\nstr 16\n{text}"))
}

impl Case {
    fn flow(&self) -> String {
        let options = codegen::Options::new(self.dialect, Level::Shortest);
        codegen::flow_text(&self.lowered(), &options, &codegen::Passes::Usual).unwrap()
    }

    #[track_caller]
    fn has_none_of(&self, words: &[&str]) {
        let flow = self.flow();
        assert!(!words.iter().any(|word| flow.contains(word)), "{flow}");
    }
}

#[test]
fn a_short_routine_is_inlined() {
    let case = asm(
        r"READ A \ CALL two \ CALL one \ HALT \ two: CALL one \ CALL one \ GOTO back \ one: WRITE A \ back: RET",
    );
    case.has_none_of(&["push", "switch"]);
    case.input("x").always_prints("xxx");
}

#[test]
fn return_addresses_leave_the_stack_at_any_depth() {
    let case = asm(r#"READ A \ PUSH a1 \ GOTO outer \ a1: PUSH a2 \ GOTO inner \ a2: HALT
        outer: PUSH A \ ADD A 1 \ PUSH a3 \ GOTO inner \ a3: POP A \ POP F \ JMP F
        inner: PRINT A \ WRITE " is a rather long text; " \ POP F \ JMP F"#);
    case.has_none_of(&["push", "pop"]);
    case.input([7]).always_prints("8 is a rather long text; 7 is a rather long text; ");
}

#[test]
fn a_stack_of_digits_does_not_keep_return_addresses_there() {
    let case =
        asm(r"READ A \ PUSH a1 \ GOTO number \ a1: READ A \ PUSH a2 \ GOTO number \ a2: HALT
        number: PUSH 0
        digit: MOV B A \ MOD B 10 \ ADD B '0' \ PUSH B \ DIV A 10 \ EQ A 0 \ GOTO digit
        show: POP B \ NEQ B 0 \ GOTO back \ WRITE B \ GOTO show
        back: POP F \ JMP F");
    assert_eq!(case.flow().matches("pop").count(), 1, "{}", case.flow());
    case.input([123, 45]).always_prints("12345");
}

#[test]
fn frames_in_memory_become_variables() {
    let case = masfix(
        r"incr \ %push() \ %call(twice) \ %call(show) \ jmp end
        :twice \ %call(helper) \ %call(helper) \ %return()
        :helper \ outc 46 \ %return()
        :show \ mov 0 \ movms 1 \ outcm \ %return()",
    );
    case.has_none_of(&["[", "switch"]);
    case.input("x").always_prints("..x");
}

#[test]
fn recursion_in_memory_keeps_its_frames() {
    let case = masfix(
        r"%call(reverse) \ jmp end
        :reverse \ incr \ beq done \ %push() \ %call(reverse) \ %pop() \ outcr \ :done \ %return()",
    );
    case.input("abc").always_prints("cba");
}

#[test]
fn a_routine_may_change_its_return_address() {
    let case = masfix(
        r"%call(skip) \ outc 120 \ outc 121 \ outc 122 \ jmp end
        :skip \ incr \ mov 0 \ movm \ strar \ %return()",
    );
    case.input([2]).always_prints("z");
}

#[test]
fn a_recursive_routine_may_overwrite_an_outer_return_address() {
    let case = masfix(
        r"%call(down) \ outc 120 \ :other \ outc 121 \ jmp end
        :down \ incr \ beq last \ %call(down) \ %return()
        :last \ mov 17 \ str other \ %return()",
    );
    case.input("aa").always_prints("y");
}
