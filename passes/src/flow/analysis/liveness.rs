//! Which variables may still matter. A read by a statement that is itself dead does not count.

use smallvec::SmallVec;

use super::{Graph, PerBlock};
use crate::flow::{Block, BlockId, Flow, Statement, Var};

/// A sorted set: few variables are live at once, out of very many.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VarSet(SmallVec<[Var; 8]>);

impl VarSet {
    pub fn contains(&self, var: Var) -> bool {
        self.position(var).is_some()
    }

    pub fn position(&self, var: Var) -> Option<usize> {
        self.0.binary_search(&var).ok()
    }

    pub fn insert(&mut self, var: Var) {
        if let Err(place) = self.0.binary_search(&var) {
            self.0.insert(place, var);
        }
    }

    pub fn remove(&mut self, var: Var) {
        if let Some(place) = self.position(var) {
            self.0.remove(place);
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Var> {
        self.0.iter().copied()
    }

    /// Adds the second of each pair whose first is in the set, until nothing changes.
    pub fn spread(&mut self, pairs: &[(Var, Var)]) {
        while let Some(&(_, var)) =
            pairs.iter().find(|it| self.contains(it.0) && !self.contains(it.1))
        {
            self.insert(var);
        }
    }

    /// Whether a statement matters, if this is what is live after it.
    pub fn needs(&self, statement: &Statement) -> bool {
        statement.op.has_effect() || statement.outputs.iter().any(|&output| self.contains(output))
    }

    /// Turns what is live after a statement into what is live before it.
    pub fn step_back(&mut self, statement: &Statement) {
        if self.needs(statement) {
            statement.outputs.iter().for_each(|&output| self.remove(output));
            self.extend(statement.reads());
        }
    }
}

impl Extend<Var> for VarSet {
    fn extend<I: IntoIterator<Item = Var>>(&mut self, vars: I) {
        vars.into_iter().for_each(|var| self.insert(var));
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Self {
        let mut set = Self::default();
        set.extend(vars);
        set
    }
}

pub struct Liveness {
    pub on_entry: PerBlock<VarSet>,
}

impl Liveness {
    pub fn new(flow: &Flow, graph: &Graph) -> Self {
        Self::with_live_at_halt(flow, graph, VarSet::default())
    }

    pub fn with_live_at_halt(flow: &Flow, graph: &Graph, live: VarSet) -> Self {
        let mut this = Self { on_entry: PerBlock::new(flow, VarSet::default()) };
        let mut stale = PerBlock::new(flow, true);
        (this.on_entry[BlockId::HALT], stale[BlockId::HALT]) = (live, false);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in graph.order.iter().rev() {
                if !std::mem::take(&mut stale[id]) {
                    continue;
                }
                let mut live = this.before_exit(&flow[id]);
                flow[id].statements.iter().rev().for_each(|statement| live.step_back(statement));
                if live != this.on_entry[id] {
                    this.on_entry[id] = live;
                    graph.predecessors[id].iter().for_each(|&source| stale[source] = true);
                    changed = true;
                }
            }
        }
        this
    }

    pub fn is_live(&self, var: Var, at: BlockId) -> bool {
        self.on_entry[at].contains(var)
    }

    pub fn after_exit(&self, block: &Block) -> VarSet {
        let mut live = VarSet::default();
        block
            .exit
            .targets()
            .into_iter()
            .for_each(|target| live.extend(self.on_entry[target].iter()));
        live
    }

    pub fn before_exit(&self, block: &Block) -> VarSet {
        let mut live = self.after_exit(block);
        live.extend(block.exit.inputs().into_iter().filter_map(|input| input.var()));
        live
    }

    /// What is live after each statement of a block.
    pub fn after_each(&self, block: &Block) -> Vec<VarSet> {
        let mut live = self.before_exit(block);
        let mut sets = Vec::with_capacity(block.statements.len());
        for statement in block.statements.iter().rev() {
            sets.push(live.clone());
            live.step_back(statement);
        }
        sets.reverse();
        sets
    }
}
