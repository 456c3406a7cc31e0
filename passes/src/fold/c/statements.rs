//! The body of `main`.

use super::expressions::Syntax;
use crate::brainfuck::dialect::{Dialect, TapeShape, Width};
use crate::fold::analysis::Walk;
use crate::fold::ir::{Expr, Ladder, Loop, Node, Offset, Reach, Scan, Skip, Tree};

/// C99 promises 127 nested blocks, and a loop with its braces is two. Deeper loops use `goto`.
const MAX_DEPTH: usize = 60;
const MAX_INDENT: usize = 24;

/// What the body needs declared. Anything more would draw a warning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Get,
    Put,
    Mark,
    Minimum,
}

pub struct Writer {
    pub dialect: Dialect,
    pub body: String,
    pub needs: Vec<Need>,
    pub reach: Reach,
    pub longest_move: u32,
    syntax: Syntax,
    depth: usize,
    labels: usize,
    /// The labels of the open loops that nest too deep to be folded.
    unfolded: Vec<usize>,
}

impl Writer {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            body: String::new(),
            needs: Vec::new(),
            reach: Reach::default(),
            longest_move: 0,
            syntax: Syntax(dialect),
            depth: 1,
            labels: 0,
            unfolded: Vec::new(),
        }
    }

    pub fn tree(&mut self, tree: &Tree, is_last: bool) {
        self.reach.include(tree.reach.left);
        self.reach.include(tree.reach.right);
        self.block(&tree.nodes);
        if !is_last && tree.end.cell != Offset::ZERO {
            self.step(tree.end.cell);
            self.check(tree.end.cell);
        }
    }

    pub fn open_unfolded(&mut self) {
        self.guard(Offset::ZERO);
        let label = self.open_with_goto(Offset::ZERO, false);
        self.unfolded.push(label);
    }

    pub fn close_unfolded(&mut self) {
        self.guard(Offset::ZERO);
        let label = self.unfolded.pop().expect("the brackets match");
        self.close_with_goto(Offset::ZERO, false, label);
    }

    fn block(&mut self, mut nodes: &[Node]) {
        // A guard just before skips is theirs: it is no fault, but they must not run without it.
        let mut room = None;
        if let [Node::Guard(cell, _), Node::Skip(_), ..] = nodes {
            (room, nodes) = (Some(*cell), &nodes[1..]);
        }
        let is_same_write = |a: &Node, b: &Node| matches!(a, Node::Write(_)) && a == b;
        for same in nodes.chunk_by(is_same_write) {
            match &same[0] {
                Node::Assign(cell, value) => self.line(self.syntax.assignment(*cell, value)),
                Node::Read(cell) => {
                    self.need(Need::Get);
                    self.line(format!("get(&{});", self.syntax.cell(*cell)));
                }
                Node::Write(cell) => {
                    self.need(Need::Put);
                    let put = format!("put({});", self.syntax.cell(*cell));
                    self.line(match same.len() {
                        1 => put,
                        count => format!("for (long i = 0; i < {count}; i++) {put}"),
                    });
                }
                Node::Move(distance, _) => {
                    self.step(*distance);
                    self.check(*distance);
                }
                Node::Guard(cell, _) => self.guard(*cell),
                Node::Scan(scan) => self.scan(scan),
                Node::Loop(inner) => match ladder_of(inner, self.dialect.cell) {
                    Some((ladder, rest)) => {
                        self.ladder(&ladder);
                        self.repeat(rest);
                    }
                    None => self.repeat(inner),
                },
                Node::Skip(skip) => self.skip(skip, room),
                Node::Mark => {
                    self.need(Need::Mark);
                    self.line("mark = p;");
                }
                Node::Rewind(_) => self.line("p = mark;"),
                Node::Charge(_) => unreachable!("standalone code counts no steps"),
            }
        }
    }

    fn repeat(&mut self, inner: &Loop) {
        if self.depth > MAX_DEPTH {
            let label = self.open_with_goto(inner.cell, inner.once);
            self.block(&inner.body);
            return self.close_with_goto(inner.cell, inner.once, label);
        }
        let keyword = if inner.once { "if" } else { "while" };
        self.open(format!("{keyword} ({})", self.syntax.cell(inner.cell)));
        if let Some(Walk { stride, keeps_lane_ahead: true, .. }) = Walk::of(inner) {
            self.block(&inner.body[..inner.body.len() - 1]);
            self.step(stride);
            self.close();
            self.check(stride);
        } else {
            self.block(&inner.body);
            self.close();
        }
    }

    fn ladder(&mut self, ladder: &Ladder) {
        let (syntax, width) = (self.syntax, self.dialect.cell);
        let tested = Expr::cell(width, ladder.cell);
        let distance = syntax.wrapped(&if ladder.rising { -tested } else { tested });
        self.need(Need::Minimum);
        self.line("/* A chain of tests, of which so many pass. */");
        self.open(String::new());
        self.line(format!("uint32_t times = minimum({distance}, {});", ladder.rungs));
        for (index, (cell, sums)) in ladder.sums.iter().enumerate() {
            if let Some(gain) = Ladder::even_gain(sums, width) {
                self.add_times(*cell, &Expr::number(width, gain));
                continue;
            }
            let sums: Vec<_> =
                sums.iter().map(|&it| syntax.wrapped(&Expr::number(width, it))).collect();
            self.line(format!("static const cell sums{index}[] = {{{}}};", sums.join(", ")));
            self.line(format!("{} += sums{index}[times];", syntax.cell(*cell)));
        }
        self.close();
    }

    fn add_times(&mut self, cell: Offset, step: &Expr) {
        let update = self.syntax.update(step, |syntax, step| match step.as_number() {
            Some(1) => "times".to_owned(),
            _ => format!("times * {}", syntax.wrapped(step)),
        });
        self.line(format!("{} {update};", self.syntax.cell(cell)));
    }

    fn scan(&mut self, scan: &Scan) {
        let add = |this: &mut Self, amount| {
            if amount != 0 {
                let value = Expr::cell(this.dialect.cell, scan.cell).plus(amount);
                this.line(this.syntax.assignment(scan.cell, &value));
            }
        };
        self.open(format!("while ({})", self.syntax.cell(scan.cell)));
        add(self, scan.leaving);
        self.step(scan.stride);
        if scan.arriving != 0 {
            self.check(scan.stride);
            add(self, scan.arriving);
        }
        self.close();
        if scan.arriving == 0 {
            self.check(scan.stride);
        }
    }

    fn skip(&mut self, skip: &Skip, room: Option<Offset>) {
        let syntax = self.syntax;
        let room = room.map(|cell| format!("&{} >= first", syntax.cell(cell)));
        let zero = skip.zero.iter().map(|expr| format!("{} == 0", syntax.wrapped(expr)));
        let nonzero = skip.nonzero.iter().map(|expr| format!("{} != 0", syntax.wrapped(expr)));
        let conditions: Vec<String> = room.into_iter().chain(zero).chain(nonzero).collect();
        self.line("/* Skips the rounds that would all do the same. */");
        self.open(match conditions.is_empty() {
            true => String::new(),
            false => format!("if ({})", conditions.join(" && ")),
        });
        let limits = skip.limits.iter().map(|limit| match limit.divisor {
            1 => syntax.wrapped(&limit.value),
            divisor => format!("{} / {divisor}u", syntax.wrapped(&limit.value)),
        });
        let least = limits.reduce(|least, limit| format!("minimum({least}, {limit})"));
        if skip.limits.len() > 1 {
            self.need(Need::Minimum);
        }
        self.line(format!("uint32_t times = {};", least.expect("a skip has a limit")));
        if !skip.pause.is_zero() {
            let one = if self.dialect.cell == Width::W32 { "UINT64_C(1)" } else { "UINT32_C(1)" };
            self.line(format!("times /= {} + {one};", syntax.wrapped(&skip.pause)));
        }
        skip.steps.iter().for_each(|(cell, step)| self.add_times(*cell, step));
        self.close();
    }

    fn step(&mut self, Offset(distance): Offset) {
        self.longest_move = self.longest_move.max(distance.unsigned_abs());
        self.line(match self.dialect.tape {
            TapeShape::Wrap(size) => {
                format!("MOVE({});", i64::from(distance) % i64::from(size.get()))
            }
            _ if distance < 0 => format!("p -= {};", -distance),
            _ => format!("p += {distance};"),
        });
    }

    /// After a move in this direction. The left end of a `right` tape has its guards.
    fn check(&mut self, direction: Offset) {
        match self.dialect.tape {
            TapeShape::Wrap(_) => {}
            _ if direction.0 > 0 => self.line("CHECK_RIGHT();"),
            TapeShape::Both => self.line("CHECK_LEFT();"),
            TapeShape::Right => {}
        }
    }

    fn guard(&mut self, cell: Offset) {
        if self.dialect.tape == TapeShape::Right {
            self.line(format!("GUARD({});", cell.0));
        }
    }

    fn open_with_goto(&mut self, cell: Offset, once: bool) -> usize {
        self.labels += 1;
        self.line(format!("if (!{}) goto end{};", self.syntax.cell(cell), self.labels));
        if !once {
            self.line(format!("loop{}:", self.labels));
        }
        self.labels
    }

    fn close_with_goto(&mut self, cell: Offset, once: bool, label: usize) {
        if !once {
            self.line(format!("if ({}) goto loop{label};", self.syntax.cell(cell)));
        }
        self.line(format!("end{label}:;"));
    }

    fn open(&mut self, head: String) {
        self.line(format!("{head} {{").trim_start());
        self.depth += 1;
    }

    fn close(&mut self) {
        self.depth -= 1;
        self.line("}");
    }

    fn need(&mut self, need: Need) {
        if !self.needs.contains(&need) {
            self.needs.push(need);
        }
    }

    fn line(&mut self, text: impl AsRef<str>) {
        self.body.extend(
            std::iter::repeat_n("  ", self.depth.min(MAX_INDENT)).chain([text.as_ref(), "\n"]),
        );
    }
}

/// The ladder that `first` and the conditionals nested in it make, and the one after its last rung.
fn ladder_of(first: &Loop, width: Width) -> Option<(Ladder, &Loop)> {
    let (mut ladder, mut rest) = (Ladder::new(first.cell), first);
    while let [adds @ .., Node::Loop(next)] = &rest.body[..]
        && rest.once
        && next.cell == first.cell
        && let Some(adds) = adds.iter().map(Node::as_add).collect::<Option<Vec<_>>>()
        && ladder.push(&adds, width)
    {
        rest = next;
    }
    (ladder.rungs >= Ladder::MIN_RUNGS).then_some((ladder, rest))
}
