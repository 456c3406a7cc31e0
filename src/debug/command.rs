//! The debugger's commands, and their parser.

pub const HELP: &str = "\
s, step [N]            run one instruction or command, or N
n, next [N]            the same, but pass a whole loop, call or run of one command
c, continue            run to a breakpoint, a watched change or the end
   back [N]            undo one step, or N
rc, reverse-continue   run backwards to a breakpoint, a watched change or the start
   restart             go back to the start
b, break PLACE         stop at a LINE, a LINE:COLUMN or a label
w, watch NAME          stop when the value changes
   ... if NAME == 5    end either with a comparison, to stop only when that holds
d, delete [N]          remove breakpoint or watch N, or all of them
i, info                list the breakpoints and watches
p, print NAME          show a value
   set NAME VALUE      change a value to a number or a character such as 'a'
   tape, registers     show all of the tape, or the registers, memory and stack
l, list                show the source around the current place
   input               show the input that is left
o, output              show all that the program has written so far
h, help                show this list
q, quit                leave

A NAME is a register or an address; in brainfuck, a cell's number, `cell` or `pointer`.
";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Step(u64),
    Next(u64),
    Continue,
    Back(u64),
    ReverseContinue,
    Restart,
    Break { place: String, condition: Option<String> },
    Watch { name: String, condition: Option<String> },
    Delete(Option<u64>),
    Info,
    Print(String),
    Set { name: String, value: String },
    Dump,
    List,
    Input,
    Output,
    Help,
    Quit,
}

impl std::str::FromStr for Command {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let (head, mut condition) = match line.split_once(" if ") {
            Some((head, condition)) => (head, Some(condition.trim().to_owned())),
            None => (line, None),
        };
        let mut words = head.split_whitespace();
        let verb = words.next().unwrap_or_default();
        let mut name =
            |what| words.next().map(String::from).ok_or(format!("`{verb}` needs {what}"));
        let count = |word: Result<String, String>| {
            let parse = |word: String| word.parse().map_err(|_| format!("`{word}` is not a count"));
            word.ok().map(parse).transpose()
        };
        let command = match verb {
            "s" | "step" => Self::Step(count(name(""))?.unwrap_or(1)),
            "n" | "next" => Self::Next(count(name(""))?.unwrap_or(1)),
            "c" | "continue" | "run" => Self::Continue,
            "back" | "rs" | "reverse-step" => Self::Back(count(name(""))?.unwrap_or(1)),
            "rc" | "reverse-continue" => Self::ReverseContinue,
            "restart" => Self::Restart,
            "b" | "break" => {
                Self::Break { place: name("a line or a label")?, condition: condition.take() }
            }
            "w" | "watch" => Self::Watch {
                name: name("a register, an address or a cell")?,
                condition: condition.take(),
            },
            "d" | "delete" => Self::Delete(count(name(""))?),
            "i" | "info" => Self::Info,
            "p" | "print" => Self::Print(name("a register, an address or a cell")?),
            "set" => return assignment(&line.trim()[verb.len()..]),
            "tape" | "registers" | "regs" | "memory" | "dump" => Self::Dump,
            "l" | "list" | "where" => Self::List,
            "input" => Self::Input,
            "o" | "output" => Self::Output,
            "h" | "help" | "?" => Self::Help,
            "q" | "quit" | "exit" => Self::Quit,
            _ => return Err(format!("unknown command `{verb}`; `help` lists them")),
        };
        words
            .next()
            .or(condition.map(|_| "if"))
            .map_or(Ok(command), |extra| Err(format!("unexpected `{extra}` after `{verb}`")))
    }
}

/// `NAME VALUE` or `NAME = VALUE`.
fn assignment(text: &str) -> Result<Command, String> {
    let separates = |c: char| c == '=' || c.is_whitespace();
    let (name, value) =
        text.trim().split_once(separates).ok_or("`set` needs a name and a value")?;
    Ok(Command::Set { name: name.into(), value: value.trim_start_matches(separates).into() })
}

impl Command {
    /// Whether an empty line at the prompt does it again.
    pub fn repeats(&self) -> bool {
        use Command::{Back, Continue, Next, ReverseContinue, Step};
        matches!(self, Step(_) | Next(_) | Continue | Back(_) | ReverseContinue)
    }
}
