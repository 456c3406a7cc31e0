//! Takes the tokens one at a time, keeping the states whose length so far plus outlook is least.

use fxhash::FxHashMap;
use smallvec::SmallVec;

use super::offers::Offers;
use super::outlook::{BATCH, HORIZON, UNIT, outlooks};
use super::state::{Stage, State, Step};
use super::worth::Worth;
use crate::golf::code::Tally;
use crate::golf::text::script::Token;

/// For each state that is kept, this many have their outlook worked out.
const SHORTLIST: usize = 2;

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
    /// The commands so far, and the worth of the cells that transfers have used up.
    length: usize,
    /// Its length and outlook, above those of the best in the beam.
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
    offers: Offers,
    handicaps: Vec<usize>,
    shortlist: Vec<Node>,
    /// Where each state is in the shortlist, by its fingerprint.
    places: FxHashMap<u64, usize>,
    /// Ranks above places in the shortlist.
    ranking: Vec<u64>,
}

impl Beam {
    /// The best steps for `tokens`, one for each.
    pub fn search(
        stage: &mut Stage,
        state: State,
        tokens: &[Token],
        settings: Settings,
    ) -> Vec<Step> {
        let root =
            Node { state, length: 0, rank: 0, last: Link { step: Step::Coast, earlier: u32::MAX } };
        let mut beam = Self { nodes: vec![root], ..Self::default() };
        let worth = settings.transfers.then(|| Worth::new(&tokens[..settings.count]));
        for at in 0..settings.count {
            beam.gather_offers(stage, &tokens[at..], settings.width, worth.as_ref());
            beam.draw_shortlist(stage, tokens[at], settings.width * SHORTLIST);
            // After the last token, tidying up may change the order.
            let kept = if at + 1 == tokens.len() { usize::MAX } else { settings.width };
            beam.select(stage, &tokens[at + 1..], kept);
        }
        let ending = |node: &Node| Tally::of(|code| stage.tidy(&mut node.state.clone(), code));
        let total = |node: &&Node| node.rank + if settings.tidy { ending(node) } else { 0 };
        let winner = beam.nodes.iter().min_by_key(total).expect("every token has a step");
        let links =
            std::iter::successors(Some(&winner.last), |link| beam.links.get(link.earlier as usize));
        let mut steps: Vec<Step> = links.take(settings.count).map(|link| link.step).collect();
        steps.reverse();
        steps
    }

    fn gather_offers(
        &mut self,
        stage: &Stage,
        tokens: &[Token],
        width: usize,
        worth: Option<&Worth>,
    ) {
        self.offers.reset(width * SHORTLIST);
        self.handicaps.clear();
        for (parent, node) in (0..).zip(&self.nodes) {
            self.handicaps.push(self.offers.offer(stage, &node.state, parent, node.rank, tokens));
        }
        if let Some(worth) = worth {
            for ((parent, node), &handicap) in (0..).zip(&self.nodes).zip(&self.handicaps) {
                self.offers.offer_transfers(stage, &node.state, parent, handicap, tokens, worth);
            }
        }
    }

    fn draw_shortlist(&mut self, stage: &mut Stage, token: Token, size: usize) {
        let first_link = self.links.len() as u32;
        self.links.extend(self.nodes.iter().map(|node| node.last));
        self.shortlist.clear();
        self.places.clear();
        for (cost, parent, step) in self.offers.cheapest_first() {
            let mut node = self.nodes[parent as usize];
            stage.advance(&mut node.state, token, step);
            node.length += cost - self.handicaps[parent as usize];
            node.last = Link { step, earlier: first_link + parent };
            let fingerprint = node
                .state
                .row
                .fingerprint(u64::from(node.state.frame) << 8 | u64::from(node.state.ahead));
            let place = *self.places.entry(fingerprint).or_insert(self.shortlist.len());
            match self.shortlist.get_mut(place) {
                Some(twin) if node.length < twin.length => *twin = node,
                Some(_) => {}
                None => self.shortlist.push(node),
            }
            if self.shortlist.len() == size {
                break;
            }
        }
    }

    fn select(&mut self, stage: &Stage, upcoming: &[Token], width: usize) {
        let mut bytes: SmallVec<[u8; HORIZON]> =
            upcoming.iter().take(HORIZON).filter_map(|token| token.byte()).collect();
        bytes.dedup();
        self.ranking.clear();
        for batch in self.shortlist.chunks(BATCH) {
            let outlooks = outlooks(
                &stage.window,
                stage.arithmetic,
                batch.iter().map(|node| &node.state),
                &bytes,
            );
            for (node, outlook) in batch.iter().zip(outlooks) {
                let length = node.length + stage.debt(&node.state);
                let rank = length as u64 * UNIT as u64 + outlook as u64;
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
            Node { rank, ..self.shortlist[key as u32 as usize] }
        }));
    }
}
