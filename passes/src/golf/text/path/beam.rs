//! Beam search for a path: takes the tokens one at a time, and keeps the states whose length so far
//! plus lookahead is least.

use fxhash::FxHashMap;
use smallvec::SmallVec;

use super::candidates::Candidates;
use super::lookahead::{BATCH, HORIZON, UNIT, lookaheads};
use super::reuse::Reuse;
use super::state::{Context, State, Step};
use crate::golf::emit::Length;
use crate::golf::text::token::Token;

/// For each state that is kept, this many have their lookahead worked out.
const SUCCESSORS_PER_STATE: usize = 2;

#[derive(Clone, Copy)]
pub struct Settings {
    /// How many tokens to carry out; the rest are only looked ahead to.
    pub count: usize,
    /// How many states are kept.
    pub width: usize,
    /// Whether to clear all cells afterwards.
    pub tidy: bool,
    /// Whether loops may turn one value into another.
    pub transfers: bool,
}

#[derive(Clone, Copy)]
struct Node {
    state: State,
    /// The commands so far, and the price of the cells that transfers have used up.
    length: usize,
    /// Its length and lookahead, above those of the best in the beam.
    rank: usize,
    /// The step that led here.
    last: Link,
}

#[derive(Clone, Copy)]
struct Link {
    step: Step,
    /// The step before, as an index into the links.
    earlier: u32,
}

#[derive(Default)]
pub struct Beam {
    /// The best first.
    nodes: Vec<Node>,
    links: Vec<Link>,
    candidates: Candidates,
    base_costs: Vec<usize>,
    successors: Vec<Node>,
    /// Where each state is among the successors, by its fingerprint.
    places: FxHashMap<u64, usize>,
    /// Each is a rank in the high half, and an index into the successors in the low half.
    ranking: Vec<u64>,
}

impl Beam {
    /// The best steps for `tokens`, one for each.
    pub fn search(
        context: &mut Context,
        state: State,
        tokens: &[Token],
        settings: Settings,
    ) -> Vec<Step> {
        let root = Node {
            state,
            length: 0,
            rank: 0,
            last: Link { step: Step::Printed, earlier: u32::MAX },
        };
        let mut beam = Self { nodes: vec![root], ..Self::default() };
        let reuse = settings.transfers.then(|| Reuse::new(&tokens[..settings.count]));
        for at in 0..settings.count {
            beam.gather_candidates(context, &tokens[at..], settings.width, reuse.as_ref());
            beam.build_successors(context, tokens[at], settings.width * SUCCESSORS_PER_STATE);
            // After the last token, tidying up may change the order.
            let kept = if at + 1 == tokens.len() { usize::MAX } else { settings.width };
            beam.select(context, &tokens[at + 1..], kept);
        }
        let ending = |node: &Node| Length::of(|code| context.tidy(&mut node.state.clone(), code));
        let total = |node: &&Node| node.rank + if settings.tidy { ending(node) } else { 0 };
        let best = beam.nodes.iter().min_by_key(total).expect("every token has a step");
        let links =
            std::iter::successors(Some(&best.last), |link| beam.links.get(link.earlier as usize));
        let mut steps: Vec<Step> = links.take(settings.count).map(|link| link.step).collect();
        steps.reverse();
        steps
    }

    fn gather_candidates(
        &mut self,
        context: &Context,
        tokens: &[Token],
        width: usize,
        reuse: Option<&Reuse>,
    ) {
        self.candidates.reset(width * SUCCESSORS_PER_STATE);
        self.base_costs.clear();
        for (parent, node) in (0..).zip(&self.nodes) {
            self.base_costs.push(self.candidates.add_steps(
                context,
                &node.state,
                parent,
                node.rank,
                tokens,
            ));
        }
        if let Some(reuse) = reuse {
            for ((parent, node), &base_cost) in (0..).zip(&self.nodes).zip(&self.base_costs) {
                self.candidates.add_transfers(
                    context,
                    &node.state,
                    parent,
                    base_cost,
                    tokens,
                    reuse,
                );
            }
        }
    }

    fn build_successors(&mut self, context: &mut Context, token: Token, size: usize) {
        let first_link = self.links.len() as u32;
        self.links.extend(self.nodes.iter().map(|node| node.last));
        self.successors.clear();
        self.places.clear();
        for (cost, parent, step) in self.candidates.cheapest_first() {
            let mut node = self.nodes[parent as usize];
            context.advance(&mut node.state, token, step);
            node.length += cost - self.base_costs[parent as usize];
            node.last = Link { step, earlier: first_link + parent };
            let fingerprint = node
                .state
                .row
                .fingerprint(u64::from(node.state.frame) << 8 | u64::from(node.state.ahead));
            let place = *self.places.entry(fingerprint).or_insert(self.successors.len());
            match self.successors.get_mut(place) {
                Some(same) if node.length < same.length => *same = node,
                Some(_) => {}
                None => self.successors.push(node),
            }
            if self.successors.len() == size {
                break;
            }
        }
    }

    fn select(&mut self, context: &Context, upcoming: &[Token], width: usize) {
        let mut bytes: SmallVec<[u8; HORIZON]> =
            upcoming.iter().take(HORIZON).filter_map(|token| token.byte()).collect();
        bytes.dedup();
        self.ranking.clear();
        for batch in self.successors.chunks(BATCH) {
            let lookaheads = lookaheads(
                &context.window,
                context.arithmetic,
                batch.iter().map(|node| &node.state),
                &bytes,
            );
            for (node, lookahead) in batch.iter().zip(lookaheads) {
                let length = node.length + context.restore_cost(&node.state);
                let rank = length as u64 * UNIT as u64 + lookahead as u64;
                self.ranking.push(rank << 32 | self.ranking.len() as u64);
            }
        }
        if width < self.ranking.len() {
            self.ranking.select_nth_unstable(width);
            self.ranking.truncate(width);
        }
        self.ranking.sort_unstable();
        let best = self.ranking[0] >> 32;
        self.nodes.clear();
        self.nodes.extend(self.ranking.iter().map(|&key| {
            let rank = (((key >> 32) - best) / UNIT as u64) as usize;
            Node { rank, ..self.successors[key as u32 as usize] }
        }));
    }
}
