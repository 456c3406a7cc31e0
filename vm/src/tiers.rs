//! Which code gets optimised, and when.
//!
//! Everything starts in the baseline interpreter. A loop is folded and translated once it is hot
//! and the interpreter has done enough work to pay for that, so the optimiser never takes much
//! longer than the program would have without it, whatever the program's size and shape.

use std::collections::HashMap;
use std::io;
use std::ops::Range;
use std::rc::Rc;

use tapesmith_passes::brainfuck::{LoopId, Run, RunIndex};
use tapesmith_passes::fold::{Flat, Folder, MAX_HEIGHT, Margin};

use crate::cell::Cell;
use crate::context::Translation;
use crate::shortcut::Shortcut;
use crate::{Config, Engine, Overflow, bytecode};

/// How many rounds make a loop hot. Most loops that only set up constants run fewer.
const HOT_ROUNDS: u32 = 24;
/// What optimising costs, in runs interpreted: folding and translating for each run of the loop,
const PRICE_PER_RUN: u64 = 16;
/// and the system calls that map executable memory for each unit.
const PRICE_PER_UNIT: u64 = 2000;
/// Lets the first hot loops be optimised at once, for a delay well under a millisecond.
const FIRST_CREDIT: u64 = 50_000;
/// An engine asked for by name optimises a program of up to this many runs whole, before it starts.
const SMALL_PROGRAM: usize = 1000;
/// Jumps within a unit must fit in 32 bits.
const MAX_UNIT_RUNS: u32 = 1 << 22;
/// Offsets in bytes must fit in 32 bits, with room for a move.
const MAX_REACH: u32 = 1 << 27;

/// One optimised stretch of the program.
pub(crate) struct Unit {
    pub translation: Translation,
    pub end: RunIndex,
    /// What it may spend unchecked; nothing unless steps are counted.
    pub margin: Margin,
}

/// How one loop is run.
pub(crate) enum Tier {
    Unseen,
    Warming {
        rounds: u32,
    },
    Shortcut(Rc<Shortcut>),
    Optimised(Box<Unit>),
    /// For good.
    Interpreted,
}

pub(crate) struct Tiers {
    config: Config,
    /// Indexed by [`LoopId`].
    loops: Vec<Tier>,
    /// By the body of their loops: a large program has the same few many times over. The
    /// program chooses the keys, so the hash is the standard one, which it cannot make collide.
    shortcuts: HashMap<Box<[Run]>, Rc<Shortcut>>,
    pub whole: Option<Unit>,
    /// Work done and not yet spent.
    pub credit: u64,
    hot_rounds: u32,
    optimises: bool,
}

impl Tiers {
    /// Without `optimises`, there are only shortcuts.
    pub fn new<C: Cell>(folder: &Folder, config: &Config, optimises: bool) -> io::Result<Self> {
        let runs = folder.runs();
        let loops = runs.loops.iter().map(|_| Tier::Unseen).collect();
        let mut tiers = Self {
            config: *config,
            loops,
            shortcuts: HashMap::default(),
            whole: None,
            credit: FIRST_CREDIT,
            hot_rounds: HOT_ROUNDS,
            optimises,
        };
        let testing = config.eager || config.max_rounds.is_some();
        if testing {
            tiers.hot_rounds = 2;
        }
        let eager = config.engine != Engine::Auto && (testing || runs.runs.len() <= SMALL_PROGRAM);
        if eager && tiers.optimises && runs.loops.iter().all(|it| it.height <= MAX_HEIGHT) {
            tiers.whole = tiers.optimise::<C>(folder, runs.whole(), true)?;
        }
        Ok(tiers)
    }

    /// How to run the round that loop `id` is about to start; `repeated` unless it is the first.
    #[inline(always)]
    pub fn for_round<C: Cell>(
        &mut self,
        folder: &Folder,
        id: LoopId,
        repeated: bool,
    ) -> io::Result<&Tier> {
        let promote = match &mut self.loops[id.index()] {
            Tier::Unseen => true,
            Tier::Warming { rounds } => {
                *rounds += u32::from(repeated && *rounds < self.hot_rounds);
                *rounds == self.hot_rounds && self.credit >= price(folder, id)
            }
            _ => false,
        };
        if promote {
            self.promote::<C>(folder, id)?;
        }
        Ok(&self.loops[id.index()])
    }

    #[inline(never)]
    fn promote<C: Cell>(&mut self, folder: &Folder, id: LoopId) -> io::Result<()> {
        let brackets = folder.runs().loops[id.index()];
        self.loops[id.index()] = if let Tier::Unseen = self.loops[id.index()] {
            let body = folder.runs().slice(brackets.open.next()..brackets.close);
            let simple = brackets.height == 1 && self.config.overflow == Overflow::Wrap;
            match simple.then(|| self.shortcut::<C>(body)).flatten() {
                Some(shortcut) => Tier::Shortcut(shortcut),
                None if !self.optimises || brackets.height > MAX_HEIGHT => Tier::Interpreted,
                None => Tier::Warming { rounds: 0 },
            }
        } else {
            self.credit -= price(folder, id);
            let unit = self.optimise::<C>(folder, brackets.span(), false)?;
            unit.map_or(Tier::Interpreted, |unit| Tier::Optimised(Box::new(unit)))
        };
        Ok(())
    }

    fn shortcut<C: Cell>(&mut self, body: &[Run]) -> Option<Rc<Shortcut>> {
        if let Some(known) = self.shortcuts.get(body) {
            return Some(known.clone());
        }
        let shortcut = Rc::new(Shortcut::new::<C>(body, self.config.passes)?);
        self.shortcuts.insert(body.into(), shortcut.clone());
        Some(shortcut)
    }

    fn optimise<C: Cell>(
        &mut self,
        folder: &Folder,
        span: Range<RunIndex>,
        blank: bool,
    ) -> io::Result<Option<Unit>> {
        if span.end.0 - span.start.0 > MAX_UNIT_RUNS {
            return Ok(None);
        }
        let end = span.end;
        let flat = folder.flatten(folder.fold(span, blank), self.config.max_rounds.is_some());
        let reach = flat.reach();
        if reach.left.0.unsigned_abs().max(reach.right.0.unsigned_abs()) > MAX_REACH {
            return Ok(None);
        }
        let margin =
            if self.config.max_steps.is_some() { Margin::of(&flat) } else { Margin::default() };
        Ok(Some(Unit { translation: self.translate::<C>(&flat)?, end, margin }))
    }

    fn translate<C: Cell>(&mut self, flat: &Flat) -> io::Result<Translation> {
        if self.config.engine != Engine::Vm {
            #[cfg(native_code)]
            let native = crate::jit::translate::<C>(flat);
            #[cfg(not(native_code))]
            let native = Err(io::Error::new(
                io::ErrorKind::Unsupported,
                "there is no native code for this machine; use `--engine vm`",
            ));
            match native {
                Err(_) if self.config.engine == Engine::Auto => self.config.engine = Engine::Vm,
                result => return result,
            }
        }
        Ok(bytecode::translate::<C>(flat))
    }
}

#[inline]
fn price(folder: &Folder, id: LoopId) -> u64 {
    let brackets = folder.runs().loops[id.index()];
    PRICE_PER_UNIT + PRICE_PER_RUN * u64::from(brackets.close.0 - brackets.open.0)
}
