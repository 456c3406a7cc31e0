//! Branches. Brainfuck's only conditional is a loop, so an `if` is a loop whose body leaves the
//! tested cell zero, or ends on another cell that is, and an `else` needs a flag.

use smallvec::SmallVec;

use super::Emitter;
use super::condition::Condition;
use super::control::MOST_JUNK;
use super::layout::{AssignedCell, Sharers};
use super::realign::Kept;
use super::values::{Owner, Slot, Values};
use crate::codegen::choices::Topic;
use crate::codegen::sketch::{Cell, Offset, Step};
use crate::codegen::structure::Label;
use crate::flow::{BlockId, Test};

/// The non-destructive `if` walks its stride six times, so a wider one is longer than a copy.
const WIDEST_STRIDE: Offset = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// `t[ … ]`: the path for zero jumps to its label beforehand, and the other takes that back.
    JumpFirst(Label),
    /// `else+ t[else- … ] else[- … ]`
    ElseFlag,
    /// The non-destructive `if`, with its two neighbours at this stride.
    Unbalanced(Offset),
    /// `t[ … >]<[<]`: like the first, but it keeps the tested digit.
    Realigned(Kept),
}

impl Emitter<'_, '_> {
    pub(super) fn branch(&mut self, from: BlockId, test: &Test, yes: BlockId, no: BlockId) {
        self.clear_spares();
        let live = self.liveness.after_exit(&self.flow[from]);
        self.bind_inputs(&test.inputs());
        self.drop_values(|owner| owner.variable().is_some_and(|var| !live.contains(var)));
        self.tape.side = self.pick(Topic::Side, &[1, -1]);
        let condition = self.condition(from, test, yes, no);
        if self.is_away_from_home() && self.decide(Topic::GoHome, false) {
            self.go_home();
            self.rebias(&[(Condition::KEY, 0)], &[]);
        }
        let tested = self.condition_cell();
        self.settle_biases(tested);
        let form = self.choose_form(from, &condition);
        self.tape.side = 1;
        match form {
            Form::Unbalanced(stride) => self.unbalanced(from, &condition, stride),
            Form::Realigned(kept) => self.realigned(from, &condition, kept),
            Form::ElseFlag => self.with_else_flag(from, &condition),
            Form::JumpFirst(label) => self.jump_first(from, &condition, label),
        }
    }

    fn is_away_from_home(&self) -> bool {
        self.values.iter().any(|(key, slot)| {
            slot.cell.is_some() && self.home(key).is_some_and(|home| home.cell != slot.cell)
        })
    }

    fn condition_cell(&mut self) -> Cell {
        self.cell_of(Condition::KEY)
    }

    fn choose_form(&mut self, from: BlockId, condition: &Condition) -> Form {
        let cell = self.condition_cell();
        let is_unassigned = |it| {
            !self.is_expected_beyond(it, from, condition.nonzero)
                && !self.is_expected_beyond(it, from, condition.zero)
        };
        let unbalanced = self
            .tape
            .free_stride(cell, 2, is_unassigned)
            .filter(|stride| stride.abs() <= WIDEST_STRIDE)
            .map(Form::Unbalanced);
        let jump_first = self
            .shape
            .label(from, condition.zero)
            .filter(|&label| self.can_jump_first(cell, label))
            .map(Form::JumpFirst);
        let realigned = self.kept_digit(from, condition, cell).map(Form::Realigned);
        let is_needed = |owner: Owner| {
            owner.variable().is_some_and(|var| self.liveness.is_live(var, condition.nonzero))
        };
        let survives = condition.when_nonzero.is_none()
            && self.values.sharing(cell).any(|key| is_needed(key.owner));
        let forms = match self.is_expected_beyond(cell, from, condition.nonzero)
            || (survives && jump_first.is_none())
        {
            true => [realigned, unbalanced, jump_first, Some(Form::ElseFlag)],
            false => [realigned, jump_first, Some(Form::ElseFlag), unbalanced],
        };
        let forms: SmallVec<[_; 4]> = forms.into_iter().flatten().collect();
        self.pick(Topic::Branch, &forms)
    }

    /// Whether an edge may lead to a label whose layout has the cell.
    pub(super) fn is_expected_beyond(&self, cell: Cell, from: BlockId, to: BlockId) -> bool {
        let expects = |&label: &Label| {
            self.open(label).layout.iter().flatten().any(|assigned| assigned.cell == cell)
        };
        self.laid_out.contains(&cell)
            && match self.shape.label(from, to) {
                Some(label) => expects(&label),
                None => self.shape.nodes[to]
                    .exits
                    .as_ref()
                    .is_none_or(|exits| exits.iter().any(expects)),
            }
    }

    /// What only the other path needs becomes junk, which the head of a loop cannot take.
    pub(super) fn can_jump_first(&self, tested: Cell, label: Label) -> bool {
        let is_wanted = |owner: Owner| {
            owner.variable().is_some_and(|var| self.liveness.is_live(var, label.block()))
        };
        let mut junk = self.values.cells().filter(|&cell| {
            cell != tested && !self.values.sharing(cell).any(|key| is_wanted(key.owner))
        });
        match label {
            Label::Again(_) => junk.next().is_none(),
            Label::Forward(_) => self.open(label).junk.len() + junk.count() <= MOST_JUNK,
        }
    }

    /// The digits in the cell become constants.
    pub(super) fn assume_zero(&mut self, cell: Cell) {
        self.values.update(cell, |slot| Slot::constant(slot.bias));
        self.tape.release(cell);
    }

    /// The same for a cell that holds another known value, and is cleared.
    pub(super) fn assume_value(&mut self, cell: Cell, value: u32) {
        self.values.update(cell, |slot| Slot::constant(slot.bias.wrapping_add(value)));
        self.clear_known(cell, value);
    }

    pub(super) fn when_zero(&self, cell: Cell) -> Values {
        let mut values = self.values.clone();
        values.update(cell, |slot| Slot::constant(slot.bias));
        values
    }

    /// The tested cell, once it is one that the arm for nonzero can leave zero.
    fn expendable_cell(
        &mut self,
        from: BlockId,
        condition: &Condition,
        also_from: Option<BlockId>,
    ) -> Cell {
        let cell = self.condition_cell();
        if [condition.nonzero]
            .into_iter()
            .chain(also_from)
            .any(|to| self.is_expected_beyond(cell, from, to))
        {
            self.evict(cell);
        }
        self.condition_cell()
    }

    fn nonzero_arm(&mut self, from: BlockId, condition: &Condition, cell: Cell) {
        self.clear_spares();
        if let Some(value) = condition.when_nonzero {
            self.assume_value(cell, value);
        }
        self.edge(from, condition.nonzero);
    }

    fn jump_first(&mut self, from: BlockId, condition: &Condition, label: Label) {
        let cell = self.expendable_cell(from, condition, Some(condition.zero));
        let layout = self.layout_of(label, &self.when_zero(cell), Some(cell));
        let (known, moved): (Vec<AssignedCell>, Vec<_>) =
            layout.iter().partition(|assigned| self.values.get(assigned.key).cell == Some(cell));
        let needless = self.constants_to_take_back(&moved, condition.nonzero);
        self.parallel_move(&moved, Sharers::Follow);
        for assigned in known {
            self.evict(assigned.cell);
            let value = self.values.get(assigned.key).bias.wrapping_sub(assigned.bias);
            self.tape.claim(assigned.cell);
            self.tape.add_constants(&[(assigned.cell, value)]);
            self.values.spares.push((assigned.cell, value));
        }
        self.arrive_early(label, &layout, cell);

        self.tape.step(Step::Open(cell));
        self.pinning(&[cell], |this| {
            needless.into_iter().for_each(|(cell, value)| this.assume_value(cell, value));
            this.nonzero_arm(from, condition, cell)
        });
        self.tape.step(Step::Close(cell));
    }

    /// The cells that a jump to this layout fills with constants that an arm does not need, and
    /// what they then hold, if the arm is to take that back at once. It then needs no clear.
    pub(super) fn constants_to_take_back(
        &mut self,
        layout: &[AssignedCell],
        arm: BlockId,
    ) -> SmallVec<[(Cell, u32); 2]> {
        let held = |&AssignedCell { key, cell, bias }: &AssignedCell| {
            (!self.liveness.is_live(key.owner.variable()?, arm)).then_some(())?;
            Some((cell, self.constant(key)?.wrapping_sub(bias)))
        };
        let mut constants: SmallVec<_> = layout.iter().filter_map(held).collect();
        if !constants.is_empty() && !self.decide(Topic::TakeBack, false) {
            constants.clear();
        }
        constants
    }

    /// Completes a jump that the arm after it may take back: all that the layout does not name,
    /// but for the tested cell, becomes the label's junk.
    pub(super) fn arrive_early(&mut self, label: Label, layout: &[AssignedCell], cell: Cell) {
        let is_junk = |it: &Cell| *it != cell && layout.iter().all(|assigned| assigned.cell != *it);
        let pinned: Vec<_> =
            self.tape.held().filter(|it| is_junk(it) && self.is_pinned(*it, label)).collect();
        pinned.into_iter().for_each(|it| self.evict(it));
        let junk: Vec<_> = self.tape.held().filter(is_junk).collect();
        self.arrive(label, &junk);
        self.values.spares.extend(self.open(label).flag.map(|flag| (flag, 1)));
    }

    fn with_else_flag(&mut self, from: BlockId, condition: &Condition) {
        let cell = self.expendable_cell(from, condition, None);
        let flag = self.raise_else_flag(None);
        let otherwise = self.when_zero(cell);
        self.tape.step(Step::Open(cell));
        self.pinning(&[cell, flag], |this| this.nonzero_arm(from, condition, cell));
        self.tape.step(Step::Close(cell));
        self.else_arm(otherwise, flag, |this| this.edge(from, condition.zero));
    }

    /// Sets a flag, as a spare that the first arm to run clears.
    pub(super) fn raise_else_flag(&mut self, at: Option<Cell>) -> Cell {
        let flag = at.unwrap_or_else(|| self.tape.new_cell());
        self.tape.claim(flag);
        self.tape.add(flag, 1);
        self.values.spares.push((flag, 1));
        flag
    }

    pub(super) fn else_arm(&mut self, values: Values, flag: Cell, body: impl FnOnce(&mut Self)) {
        self.switch_to(values);
        self.values.spares.clear();
        self.guarded(flag, body);
    }

    fn unbalanced(&mut self, from: BlockId, condition: &Condition, stride: Offset) {
        let cell = self.condition_cell();
        let flag = self.raise_else_flag(Some(cell.at(stride)));
        let (landing, otherwise) = (flag.at(stride), self.when_zero(cell));
        self.tape.step(Step::Open(cell));
        self.pinning(&[flag, landing], |this| this.nonzero_arm(from, condition, cell));
        self.tape.step(Step::Rebase { at: flag, is: cell });
        self.tape.step(Step::Close(cell));

        self.switch_to(otherwise);
        self.tape.step(Step::Open(flag));
        self.clear_spares();
        self.pinning(&[landing], |this| this.edge(from, condition.zero));
        self.tape.step(Step::Close(landing));
    }
}
