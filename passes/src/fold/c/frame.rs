//! What surrounds the body: the tape, input and output, and the ways to stop.

use super::statements::{Need, Writer};
use crate::brainfuck::dialect::{Eof, TapeShape};

/// Systems map memory as it is used, so this costs nothing, yet it fits 32 bits with any cell.
const DEFAULT_CELLS: u32 = 1 << 26;

const PRELUDE: &str = r#"/* Made by tapesmith. Build it with: cc -std=c99 -O3 FILE.c
   Exit status: 0 done, 1 a fault, 2 input or output failed, 3 out of tape or memory. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif
"#;

const STOP: &str = r#"
#ifdef __GNUC__
__attribute__((noreturn, cold))
#endif
static void stop(int status, const char *message) {
  fflush(stdout);
  fprintf(stderr, "error: %s\n", message);
  _Exit(status);
}
"#;

const PUT: &str = r#"
static void put(cell value) {
  if (putchar((unsigned char)value) == EOF) stop(2, "cannot write the output");
}
"#;

const GET: &str = r#"
static void get(cell *into) {
  int byte;
  fflush(stdout);
  byte = getchar();
  if (byte != EOF) *into = (cell)byte;
  else if (ferror(stdin)) stop(2, "cannot read the input");
"#;

const MINIMUM: &str = "
static uint32_t minimum(uint32_t a, uint32_t b) {
  return a < b ? a : b;
}
";

const START: &str = r#"  if (!tape) stop(3, "the system refused memory for the tape");
#ifdef _WIN32
  _setmode(_fileno(stdin), _O_BINARY);
  _setmode(_fileno(stdout), _O_BINARY);
#endif
"#;

const END: &str = r#"
  (void)p;
  free(tape);
  if (fflush(stdout) == EOF) stop(2, "cannot write the output");
  return 0;
}
"#;

const CIRCLE: &str = "\
#define AROUND(k) ((p + TAPE_CELLS + (k)) % TAPE_CELLS)
#define AT(k) tape[AROUND(k)]
#define MOVE(k) (p = AROUND(k))
";

const CHECK_RIGHT: &str = r#"#define OUT_OF_TAPE "the program ran out of tape; build it with a larger -DTAPE_CELLS"
#define CHECK_RIGHT() if (p >= first + TAPE_CELLS) stop(3, OUT_OF_TAPE)
"#;
const CHECK_LEFT: &str = "#define CHECK_LEFT() if (p < first - TAPE_CELLS) stop(3, OUT_OF_TAPE)\n";
const GUARD: &str = r#"#define GUARD(k) if (p + (k) < first) stop(1, "the program touched a cell left of the first")
"#;

const BYTES_PER_LINE: usize = 16;

pub fn file(writer: &Writer, input: Option<&[u8]>) -> String {
    let get = input.map_or(GET.to_owned(), get_from);
    let needs = |need, text| if writer.needs.contains(&need) { text } else { "" };
    let at_end_of_input = match writer.dialect.eof {
        Eof::Zero => "  else *into = 0;\n}\n",
        Eof::MinusOne => "  else *into = (cell)-1;\n}\n",
        Eof::Unchanged => "}\n",
    };
    let Tape { definitions, cells, pointer, mark } = Tape::of(writer);
    [
        PRELUDE,
        &format!("\ntypedef uint{}_t cell;\n\n", writer.dialect.cell.bits()),
        &definitions,
        STOP,
        needs(Need::Put, PUT),
        needs(Need::Get, &get),
        needs(Need::Get, at_end_of_input),
        needs(Need::Minimum, MINIMUM),
        &format!("\nint main(void) {{\n  cell *const tape = calloc({cells}, sizeof(cell));\n"),
        START,
        pointer,
        needs(Need::Mark, mark),
        "\n",
        &writer.body,
        END,
    ]
    .concat()
}

/// The start of a `get` that reads these bytes.
fn get_from(input: &[u8]) -> String {
    let line = |bytes: &[u8]| bytes.iter().map(|byte| format!(" {byte},")).collect::<String>();
    let lines: String = input.chunks(BYTES_PER_LINE).map(|it| format!(" {}\n", line(it))).collect();
    format!(
        "\nstatic const short input[] = {{\n{lines}  EOF\n}};\n\n\
         static void get(cell *into) {{\n  static const short *next = input;\n  \
         if (*next != EOF) *into = (cell)*next++;\n"
    )
}

/// The parts of the file that depend on the tape's shape.
struct Tape {
    definitions: String,
    cells: &'static str,
    pointer: &'static str,
    mark: &'static str,
}

impl Tape {
    fn of(writer: &Writer) -> Self {
        // Cells are written within `reach` of a checked pointer. An unchecked walk finds one of
        // them from twice as far, and its last round reaches and moves on from there.
        let reach = writer.reach.left.0.unsigned_abs().max(writer.reach.right.0.unsigned_abs());
        let margin = 3 * u64::from(reach) + u64::from(writer.longest_move) + 1;
        let line = |sides: &str, left_end: &str| {
            format!(
                "/* How many cells there are {sides}. */\n\
                 #ifndef TAPE_CELLS\n#define TAPE_CELLS {DEFAULT_CELLS}\n#endif\n\
                 /* Zeros beyond each end, in which a loop stops before the pointer is checked. */\n\
                 #define MARGIN {margin}\n{CHECK_RIGHT}{left_end}"
            )
        };
        match writer.dialect.tape {
            TapeShape::Wrap(size) => Self {
                definitions: format!(
                    "/* A circle. */\n#define TAPE_CELLS UINT64_C({size})\n{CIRCLE}"
                ),
                cells: "TAPE_CELLS",
                pointer: "  uint64_t p = 0;\n",
                mark: "  uint64_t mark;\n",
            },
            TapeShape::Right => Self {
                definitions: line("from the first on", GUARD),
                cells: "(size_t)TAPE_CELLS + 2 * MARGIN",
                pointer: "  cell *const first = tape + MARGIN;\n  cell *p = first;\n",
                mark: "  cell *mark;\n",
            },
            TapeShape::Both => Self {
                definitions: line("on each side of the first", CHECK_LEFT),
                cells: "2 * ((size_t)TAPE_CELLS + MARGIN)",
                pointer: "  cell *const first = tape + MARGIN + TAPE_CELLS;\n  cell *p = first;\n",
                mark: "  cell *mark;\n",
            },
        }
    }
}
