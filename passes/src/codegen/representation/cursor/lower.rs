//! Writes a plan as flow, with a variable for each field of the window.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::action::{Action, Landmark, Motion, Plan, PlannedBlock, Whereabouts};
use super::encoding::Encoding;
use super::spaces::{LastValue, Space, spaces};
use crate::flow::analysis::{Interval, PerBlock, VarSet, Zones};
use crate::flow::digits::Digits;
use crate::flow::lanes::{Advance, Field, Lane, Lanes, Records};
use crate::flow::{BlockId, Builder, Exit, Flow, Op, Value, Var, mask_of};

pub fn lower(
    zones: &Zones,
    plan: &Plan,
    encoding: &Encoding,
    parked: &VarSet,
    digits: Digits,
) -> Option<Flow> {
    let blocks = share_edges(zones, plan);
    let planned = || zones.graph.order.iter().filter_map(|&id| Some((id, blocks[id].as_ref()?)));
    let mut flow = zones.flow.emptied();
    let out = Builder::new(&mut flow);
    let mut window = BTreeMap::new();
    let home =
        encoding.codes.get(&Landmark::Home).map(|&(lane, code)| (Field { lane, record: -1 }, code));
    for field in planned().flat_map(|it| fields(it.1, encoding)).chain(home.map(|it| it.0)) {
        window.entry(field).or_insert_with(|| out.flow.temporary());
    }
    let spaces = spaces(zones, plan, encoding, &window, parked, digits)?;
    window.extend(spaces.values().map(|it| (it.field, out.flow.temporary())));
    let lanes = Lanes {
        bits: encoding.bits.clone(),
        window: window.keys().copied().collect(),
        head: plan.head,
    };
    let mut this = Lowering {
        out,
        encoding,
        window,
        spaces,
        digits,
        lanes: lanes.into(),
        word_bits: zones.flow.word.bits(),
    };
    for (id, block) in planned() {
        this.out.begin(id);
        if let Some((field, code)) = home.filter(|_| id == BlockId::ENTRY) {
            this.out.copy(this.window[&field], Value::Const(code));
        }
        for var in
            parked.iter().filter(|&it| id == BlockId::ENTRY && zones.liveness.is_live(it, id))
        {
            this.action(&Action::Park(var));
        }
        for (action, origin) in &block.actions {
            this.out.origin = *origin;
            this.action(action);
        }
        this.out.origin = zones.flow[id].exit_origin;
        for &(landmark, record, found) in &block.probes {
            let (var, code) = this.landmark(landmark, record);
            this.out.leave_if(this.out.equals(var, code), found);
        }
        let exit = this.test_in_place(id, zones, &block.exit).unwrap_or_else(|| block.exit.clone());
        this.out.leave(exit);
    }
    Some(flow)
}

/// Lets the edges into a join that do the same do it in one block.
fn share_edges(zones: &Zones, plan: &Plan) -> PerBlock<Option<PlannedBlock>> {
    let mut blocks = plan.blocks.clone();
    for &join in zones.graph.order.iter().filter(|&&id| id != BlockId::HALT) {
        let edges = &zones.graph.predecessors[join];
        for (index, &later) in edges.iter().enumerate() {
            // An edge from outside a loop must not become a way into the middle of it.
            let is_alike = |it: &&BlockId| {
                zones.graph.retreats(**it, join) == zones.graph.retreats(later, join)
            };
            let shared = edges[..index].iter().filter(is_alike).find_map(|&first| {
                Some((first, merged(blocks[first].as_ref()?, blocks[later].as_ref()?)?))
            });
            if let Some((first, both)) = shared {
                blocks[first] = Some(both);
                blocks[later] =
                    Some(PlannedBlock { exit: Exit::Goto(first), ..PlannedBlock::default() });
            }
        }
    }
    blocks
}

fn merged(one: &PlannedBlock, other: &PlannedBlock) -> Option<PlannedBlock> {
    (one.actions.len() == other.actions.len() && one.exit == other.exit).then_some(())?;
    let mut both = one.clone();
    for (kept, dropped) in both.actions.iter_mut().zip(&other.actions) {
        match (&mut kept.0, &dropped.0) {
            (Action::Move(a, known), Action::Move(b, also)) if a == b => *known = known.hull(*also),
            (Action::Mark(a, i), Action::Mark(b, j))
            | (Action::Unmark(a, i), Action::Unmark(b, j))
                if (*a, *i) == (*b, *j) => {}
            _ => return None,
        }
    }
    Some(both)
}

/// The fields that a block uses.
fn fields(block: &PlannedBlock, encoding: &Encoding) -> Vec<Field> {
    let of_landmark = |landmark, record| Some(Field { lane: encoding.codes[&landmark].0, record });
    let used = block.actions.iter().map(|action| match action.0 {
        Action::Load(record, _)
        | Action::Store(record, _)
        | Action::Clear(record)
        | Action::Move(Motion::Erase(record), _) => {
            Some(Field { lane: encoding.elements?, record })
        }
        Action::Mark(var, record) | Action::Unmark(var, record) => {
            of_landmark(Landmark::Mark(var), record)
        }
        Action::Move(Motion::Scan { landmark, record, .. }, _) => of_landmark(landmark, record),
        _ => None,
    });
    used.chain(block.probes.iter().map(|probe| of_landmark(probe.0, probe.1))).flatten().collect()
}

struct Lowering<'a> {
    out: Builder<'a>,
    encoding: &'a Encoding,
    window: BTreeMap<Field, Var>,
    spaces: BTreeMap<Var, Space>,
    digits: Digits,
    lanes: Arc<Lanes>,
    word_bits: u32,
}

impl<'a> AsMut<Builder<'a>> for Lowering<'a> {
    fn as_mut(&mut self) -> &mut Builder<'a> {
        &mut self.out
    }
}

impl Lowering<'_> {
    /// The variable in which a landmark would be, and what it would hold.
    fn landmark(&self, landmark: Landmark, record: Records) -> (Var, u32) {
        let (lane, code) = self.encoding.codes[&landmark];
        (self.window[&Field { lane, record }], code)
    }

    fn element(&self, record: Records) -> Var {
        self.window[&Field { lane: Lane(0), record }]
    }

    fn action(&mut self, action: &Action) {
        let bias = Value::Const(self.encoding.bias);
        match *action {
            Action::Keep(ref statement) => self.out.push(statement.clone()),
            Action::Load(record, to) => {
                self.out.add(Op::Subtract, &[self.element(record).into(), bias], &[to]);
                // The field is not zero here, but a later analysis might not see that.
                let bits = self.encoding.bits[0];
                if self.encoding.bias > 0 && bits < self.word_bits {
                    self.out.add(Op::And, &[to.into(), Value::Const(mask_of(bits))], &[to]);
                }
            }
            Action::Store(record, value) => {
                self.out.add(Op::Add, &[value, bias], &[self.element(record)])
            }
            Action::Clear(record) => self.out.set(self.element(record), 0),
            Action::AssumeBlank(record) => self.out.add(
                Op::AssumeZero,
                &[self.element(record).into()],
                &[self.element(record)],
            ),
            Action::Mark(var, record) => {
                let (field, code) = self.landmark(Landmark::Mark(var), record);
                self.out.add(Op::AssumeZero, &[field.into()], &[field]);
                self.out.copy(field, Value::Const(code));
            }
            Action::Unmark(var, record) => {
                self.out.copy(self.landmark(Landmark::Mark(var), record).0, Value::Const(0));
            }
            Action::Park(var) => {
                let Space { field, zero_at } = self.spaces[&var];
                self.add_in_digit(var, zero_at.wrapping_neg(), self.window[&field]);
            }
            Action::Unpark(var, Interval { least, most }) => {
                let (Space { field, zero_at }, value) =
                    (self.spaces[&var], self.out.flow.temporary());
                self.add_in_digit(self.window[&field], zero_at, value);
                let [least, most] =
                    [least, most].map(|it| it.clamp(0, self.digits.mask().into()) as u32);
                self.out.add(Op::AssumeWithin { least, most }, &[value.into()], &[var]);
            }
            Action::Move(Motion::By(records), whereabouts) => self.advance(records, whereabouts),
            Action::Move(Motion::Scan { landmark, record, by }, whereabouts) => {
                let (field, code) = self.landmark(landmark, record);
                Builder::repeat_while(self, self.out.equals(field, code), false, |this| {
                    this.advance(by, whereabouts)
                });
            }
            Action::Move(Motion::Erase(record), whereabouts) => {
                let element = self.element(record);
                Builder::repeat_while(self, self.out.equals(element, 0), false, |this| {
                    this.out.set(element, 0);
                    this.advance(-1, whereabouts)
                });
            }
            Action::Move(Motion::Count(records), whereabouts) => {
                let counter = self.out.flow.temporary();
                self.out.copy(counter, records);
                Builder::count_down(self, counter, |this| this.advance(1, whereabouts));
            }
        }
    }

    /// Tests a parked variable's field for zero, if that is the same as the block's own test.
    fn test_in_place(&self, id: BlockId, zones: &Zones, exit: &Exit) -> Option<Exit> {
        let space = self.spaces.get(&exit.inputs().first()?.var()?)?;
        let last = LastValue::at_exit_of(id, zones).filter(|it| it.value == space.zero_at)?;
        let test = self.out.equals(self.window[&space.field], 0);
        Some(Exit::Branch { test, yes: last.leaves, no: last.stays })
    }

    fn add_in_digit(&mut self, from: Var, amount: u32, to: Var) {
        let mask = self.digits.mask();
        self.out.add(Op::Add, &[from.into(), Value::Const(amount & mask)], &[to]);
        self.out.add(Op::And, &[to.into(), Value::Const(mask)], &[to]);
    }

    fn advance(&mut self, by: Records, Whereabouts { head, below_top }: Whereabouts) {
        let values = |&field @ Field { lane, record }: &Field| {
            if self.spaces.values().any(|it| it.field == field) {
                return Interval {
                    least: 0,
                    most: mask_of(self.encoding.bits[lane.index()]).into(),
                };
            }
            let may_be_home = head.least + i64::from(record) < 0;
            let is_unused = Some(lane) == self.encoding.elements && below_top.most <= record.into();
            if is_unused && !may_be_home {
                Interval::exactly(0)
            } else {
                self.encoding.values(lane, may_be_home)
            }
        };
        let advance = Advance {
            by,
            lanes: self.lanes.clone(),
            values: self.window.keys().map(values).collect(),
        };
        let outputs: Vec<_> = self.window.values().copied().collect();
        let inputs: Vec<_> = outputs.iter().map(|&var| var.into()).collect();
        self.out.add(Op::Advance(advance.into()), &inputs, &outputs);
    }
}
