use super::*;

fn ama(text: &str) -> Case {
    case(Language::Ama, text)
}

#[test]
fn every_operation_has_its_result() {
    let results =
        [0x8000_0031u32, 0x8000_0029, 0x2d0, 0x0800_0002, 0x8000_002d, 4, 0x8000_0029, !4];
    for (operator, result) in results.into_iter().enumerate() {
        let compute = format!("ld-ir !8000002d r1\nalii #{operator} r1 !4 r2");
        ama(&format!("{compute}\nsfei r2 !{result:x}\ncld-ir !1 r3\no #1 r3")).prints([1]);
    }
    ama(r"ld-ir !1 r1 \ alii #2 r1 !20 r2 \ o #1 r2").prints([0]);
}

#[test]
fn a_write_to_r0_is_the_next_instruction() {
    ama(r"ld-rr r0 r1 \ alii #0 r0 !2 r0 \ oi #1 !4e \ o #1 r0 \ pushi !63 \ pop r0 \ oi #1 !4e")
        .prints([3]);
}

#[test]
fn a_word_may_lie_across_allocations_and_across_the_highest_address() {
    let layouts = [("!10 !11", "!12 !13", 0x10u32), ("!fffffff0 !ffffffff", "!0 !5", 0xffff_fffe)];
    for (first, second, address) in layouts {
        let text = format!(
            "alloc !500 !507\nalloc {first}\nalloc {second}\nalloc !9000 !9000\noi #3 !21\n\
             ld-ir !41424344 r1\nld-ra r1 !{address:x}\nld-ra r1 !504\n\
             ld-ir !{:x} r2\nld-im $58 r2\nld-ir !{address:x} r2\nld-mr r2 r3\n\
             o #1 r3\nalii #3 r3 !8 r3\no #1 r3\nalii #3 r3 !10 r3\no #1 r3\nsys #1 #3",
            address.wrapping_add(2)
        );
        ama(&text).prints("DXA!");
    }
}

#[test]
fn memory_must_have_been_allocated_by_then() {
    assert_eq!(ama(r"ld-im $1 r1 \ alloc !0 !9").fault(), (Fault::Unallocated(0), "ld-im $1 r1"));
    assert_eq!(ama(r"alloc !0 !2 \ ld-mr r1 r1").fault().0, Fault::Unallocated(3));
}

#[test]
fn all_six_queues_live_beside_the_stack_and_memory() {
    let fill = |n| format!("oi #{n} !3{n}\noi #{n} !6{n}\npushi !4{n}\n");
    let empty =
        |n| format!("i #{n} r1\no #1 r1\nsys #1 ${n}\ni #{n} r1\no #1 r1\npop r1\no #1 r1\n");
    let text = ["alloc !0 !7\nld-ir !21 r2\nld-ra r2 !0\n".to_owned()].into_iter();
    let text = text.chain((2..8).map(fill)).chain((2..8).map(empty)).collect::<String>();
    ama(&(text + "ld-mr r7 r1\no #1 r1")).prints("2b\0G3c\0F4d\0E5e\0D6f\0C7g\0B!");
}

#[test]
fn sys_moves_lines_and_drains_streams() {
    ama(r"sys #0 $0 \ sys #0 $3 \ sys #0 $1 \ sys #1 $3 \ sys $9 $ff \ sys #1 $1 \ sys #0 $1")
        .input("a\nb\nc\nd\ne")
        .prints("c\nb\nd\ne");
}

#[test]
fn exit_gives_its_status() {
    let case = ama(r"exit $2a \ oi #1 !41");
    assert_eq!(case.run(&case.program()).0, Ending::Exited(42));
    case.prints("");
}

#[test]
fn mistakes_are_named() {
    ama("ld-ri !1 r1").says("ld-ri", "did you mean `ld-ir`?");
    ama("ld-ir 1 r1").says("1", "the form is `ld-ir !N rN`");
    ama("push r8").says("r8", "expected a register");
    ama("oi #8 !1").says("8", "does not fit 3 bits");
    ama("pushi !100000000").says("100000000", "does not fit 32 bits");
    ama("pushi !0x10").says("0x10", "not a hexadecimal number");
    ama("alloc !100 !10").says("!10", "not a length");
    ama("sys #0 $8").says("$8", "no stream 8");
    ama(r"loop: pushi @lop").says("lop", "did you mean `loop`?");
}
