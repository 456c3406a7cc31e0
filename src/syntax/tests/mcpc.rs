use super::*;

fn mcpc(text: &str) -> Case {
    case(Language::Mcpc, text)
}

#[test]
fn every_operation_has_its_result() {
    let results = [
        ("R1", 0b1100_1001),
        ("not R1", 0b0011_0110),
        ("inc R1", 202),
        ("dec R1", 200),
        ("shift left R1", 0b1001_0010),
        ("shift right R1", 0b0110_0100),
        ("rotate left R1", 0b1001_0011),
        ("rotate right R1", 0b1110_0100),
        ("sqrt R1", 14),
        ("R1 and R2", 0b0100_0001),
        ("R1 nand R2", 0b1011_1110),
        ("R1 or R2", 0b1100_1111),
        ("R1 nor R2", 0b0011_0000),
        ("R1 xor R2", 0b1000_1110),
        ("R1 xnor R2", 0b0111_0001),
        ("R1 + R2", 16),
        ("R2 - R1", 126),
        ("R1 * R2", 191),
        ("R1 / R2", 2),
        ("R1 % R2", 59),
        ("check R1 < 0", 1),
        ("check R2 <= 0", 0),
        ("R1 bit 3", 1),
        ("poll", 1),
        ("PC", 2),
        ("-128", 128),
    ];
    for (expression, result) in results {
        mcpc(&format!("R1 = 0xC9\nr2=0b1000111\nR3 = {expression}\nWRITE R3")).prints([result]);
    }
    assert_eq!(mcpc("R1 = R1 / R1").fault().0, Fault::DivisionByZero);
}

#[test]
fn a_bit_is_set_where_the_register_is_not_zero() {
    mcpc(r"R2 = 2 \ R1 bit 7 = R2 \ write R1 \ fill R1 \ R1 bit 0 = R3 \ write R1")
        .prints([128, 254]);
}

#[test]
fn a_skip_counts_from_itself_unless_literal() {
    for skip in ["skip 2", "skip R1"] {
        let text = format!("R1 = 2\n{skip}\nwrite PC\nwrite PC\nwrite PC");
        mcpc(&text).prints([3, 4]);
        mcpc(&text).literal().prints([4]);
    }
    mcpc(r"RC = 2 \ write RC \ RC = dec R7 \ skip -2 if RC > 0").prints([2, 1]);
}

#[test]
fn a_write_to_the_program_counter_jumps() {
    mcpc(r"PC += 2 \ break \ R1 = @X \ [PC] = R1 \ R2 = 3 \ R0 = [R2] \ break \ @x write PC")
        .prints([7]);
    mcpc(r"jump 200 \ write PC").prints("");
}

#[test]
fn the_source_interpreter_reads_a_zero_byte_and_halts_at_the_true_end() {
    let case = mcpc(r"R1 = read \ write R1 \ jump 0").input([1, 0, 2]);
    assert_eq!(case.run(&case.program()), (Ending::Halted, vec![1, 0, 2]));
    case.input([1, 255]).prints([1, 255]);
}

#[test]
fn a_definition_holds_below_it_until_the_next() {
    mcpc(r"!define X R1 \ !define Set x = 7 \ SET \ !define X R2 \ write R1 \ write X")
        .prints([7, 0]);
    mcpc(r"!define BIG 256 \ R1 = BIG").says("BIG", "`256` does not fit");
    let doubling = "!define A nop\n".to_owned() + &"!define A A A\n".repeat(100) + "A";
    assert_eq!(mcpc(&doubling).bad_lines(), [102]);
}

#[test]
fn mistakes_are_named() {
    mcpc("R1 = [5]").says("5", "as in `R1 = 5`");
    mcpc("jump 0 if R1 = 0").says("R1", "only `RC`");
    mcpc("jump 0 if RC = 1").says("1", "only with 0");
    mcpc("R1 = R2 bit 8").says("8", "0 to 7");
    mcpc("R16 = 1").says("R16", "unknown word");
    mcpc(r"@top \ jump top").says("top", "`@top`");
    mcpc("!defne X 1").says("!defne", "did you mean `!define`?");
    mcpc(&"nop\n".repeat(257)).says("nop", "limit of 256 instructions");
}

#[test]
fn the_spellings_of_the_authors_assembler_are_taken() {
    mcpc(r"C1 = 65 \ write c1 \ write R7").prints("AA");
    mcpc(r"R1 = true \ R2 = FALSE \ write R1 \ write R2 \ skip 2 if C1 = false \ write R1")
        .prints([1, 0]);
    mcpc(r"R1 = 200 \ R2 = 60 \ R1 += R2 \ write R1").prints([4]);
    mcpc(r"!define $count R3 \ $Count = 9 \ [$count] = $count \ write $count").prints([9]);
    mcpc(r"R1 = 0b0100_0001 \ write R1 \ R1 = 0o102 \ write R1 \ R1 += +1 \ write R1")
        .prints("ABC");
    mcpc("R1 = 0o400").says("0o400", "`0o400`");
}

#[test]
fn a_name_with_no_definition_above_means_the_last() {
    mcpc(r"X = 1 \ write R2 \ !define X R1 \ !define X Y \ !define Y R2").prints([1]);
    mcpc(r"!define A B \ !define B A \ write A").says("write A", "in a cycle");
}

#[test]
fn peripherals_and_the_16_bit_machine_are_refused_by_name() {
    mcpc("R1 = MAC R2 R3").says("MAC", "peripheral");
    mcpc("R1 = macrs adc R3").says("macrs", "peripheral");
    mcpc("R1 = random").says("random", "peripheral");
    mcpc("configure dac R1").says("configure", "peripheral");
    for (text, word) in [("R8 = 1", "R8"), ("C2 = 1", "C2"), ("push R1", "push"), ("{", "{")] {
        mcpc(text).says(word, "16-bit");
    }
}
