//! Code that works out C from the byte in B by a few range tests, as a cipher or a lookup does. D is
//! a temporary, and E a value from elsewhere.

use super::Writer;

/// The edges of letters, digits and bytes, and of the tests' usual input.
const EDGES: [u32; 12] = [0, 1, 10, 32, 48, 50, 53, 57, 97, 122, 128, 255];

pub fn byte_map(out: &mut Writer) {
    let (slope, done) = (out.rng.below(3), out.new_label());
    let usual = |out: &mut Writer| {
        let constant = out.rng.pick(&[0, 1, 13, 48, 128, 255]);
        match slope {
            0 => out.write(format_args!("MOV C {constant}")),
            1 => out.write(format_args!("MOV C B; ADD C {constant}")),
            _ => out.write(format_args!("MOV C 255; SUB C B; ADD C {constant}")),
        }
    };
    usual(out);
    for _ in 0..out.rng.within(3..=5) {
        let [one, other] = [(); 2].map(|()| out.rng.pick(&EDGES));
        let next = out.new_label();
        out.write(format_args!("GTE B {}; GOTO {next}", one.min(other)));
        out.write(format_args!("LTE B {}; GOTO {next}", one.max(other)));
        match out.take_near_miss() {
            true => {
                let miss = out.rng.pick(&["ADD C E", "WRITE C", "ADD E 1", "MOV E B"]);
                out.write(miss);
            }
            false => usual(out),
        }
        if out.rng.percent(50) {
            out.write(format_args!("GOTO {done}"));
        }
        out.place(&next);
    }
    out.place(&done);
    let uses = out.rng.pick(&["WRITE C", "WRITE C; WRITE B", "ADD E C", "MOV B C; PRINT B"]);
    out.write(uses);
}
