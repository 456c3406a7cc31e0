//! What only symbolic execution can prove or find.

use super::*;

fn proof(texts: [&str; 2], options: &Options) -> Proof {
    match verdict(texts, options) {
        Verdict::Proved(proof) => proof,
        other => panic!("{texts:?}: {other:?}"),
    }
}

#[test]
fn sums_and_products_are_settled_by_algebra() {
    let forwards = format!(",{}.", ">,[-<+>]<".repeat(7));
    let backwards = format!(",{}{}.", ">,".repeat(7), "[-<+>]<".repeat(7));
    let factored = ",>,>,>,[-<+>]<[-<+>]<<[->[->+>+<<]>>[-<<+>>]<<<]>>.";
    let expanded = "asm\n; word: u8\nREAD A\nREAD B\nREAD C\nREAD D\n\
                    MUL B A\nMUL C A\nMUL D A\nADD D B\nADD D C\nWRITE D";
    for texts in [[&*forwards, &backwards], [factored, expanded]] {
        let proof = proof(texts, &options());
        assert!(matches!(proof.method, Method::EveryPath { .. }) && !proof.uses_sat, "{proof:?}");
    }
}

#[test]
fn bit_tricks_are_settled_by_the_sat_solver() {
    let start = "asm\nREAD A\nREAD B\nREAD C\nADD B C\n";
    let by_bits = format!("{start}MOV C A\nAND C B\nXOR A B\nADD A C\nADD A C\nWRITE A");
    assert!(proof([&by_bits, &format!("{start}ADD A B\nWRITE A")], &options()).uses_sat);
}

#[test]
fn a_needle_behind_a_hash_is_found() {
    type Step = fn(u32, u32) -> u32;
    let hash = |bytes: &[u8], step: Step| {
        bytes.iter().fold(2_166_136_261, |hash, &byte| step(hash, byte.into()))
    };
    let steps: [(&str, Step); 2] = [
        ("MUL A 2654435761\nADD A B", |hash, byte| {
            hash.wrapping_mul(2_654_435_761).wrapping_add(byte)
        }),
        ("XOR A B\nMUL A 16777619", |hash, byte| (hash ^ byte).wrapping_mul(16_777_619)),
    ];
    for (code, step) in steps {
        let needle = hash(b"k\xe9Y7", step);
        let steps = format!("READ B\n{code}\n").repeat(4);
        let guarded =
            format!("asm\n; word: u32\nMOV A 2166136261\n{steps}NEQ A {needle}\nWRITE '!'");
        assert_eq!(hash(&telling_input(["", &guarded], &options()), step), needle);
    }
}

#[test]
fn reducers_are_proved_by_induction() {
    // Both keep the sum and the count of the bytes, the brainfuck its count negated.
    let source =
        "asm\n; word: u8\nmore: READ A end\nADD B A\nADD C 3\nGOTO more\nend: WRITE B\nWRITE C";
    let counting_down = ",[[->+<]>>-<<,]>.>[+>+++<]>.";
    let proof = proof([source, counting_down], &options());
    assert!(matches!(proof.method, Method::Induction { .. }), "{proof:?}");
}

#[test]
fn cells_left_behind_do_not_stand_in_the_way() {
    assert!(matches!(proof([",[.,]", ",[.>,]"], &options()).method, Method::Induction { .. }));
    // On a circle they come round again, and the end of input leaves one unchanged.
    let (tape, eof) = (TapeShape::Wrap(40.try_into().unwrap()), Eof::Unchanged);
    let verdict =
        verdict_in(Dialect { tape, eof, ..Dialect::RUNNING }, [",[.[-],]", ",[.>,]"], &options());
    assert!(matches!(verdict, Verdict::Different(it) if it.input.len() == 40));
}
