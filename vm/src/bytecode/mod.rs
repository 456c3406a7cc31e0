//! The bytecode VM: portable, and without generated machine code.
//!
//! Going from one operation to the next costs more than most operations do. So each is up to two
//! [`actions`] on cells and then one of the [`controls`], and there is a handler for every such
//! combination. An operation starts with its handler's address, and each handler calls the next.

mod actions;
mod controls;
mod dispatch;
mod encode;
mod fuel;
mod print;
mod select;
mod stack;
mod tables;

use tapesmith_passes::fold::Flat;

use crate::cell::Cell;
use crate::context::Translation;

pub use print::bytecode_text;

pub(crate) fn translate<C: Cell>(flat: &Flat) -> Translation {
    let (code, exits) = encode::encode::<C>(&select::select(flat), flat);
    Translation { code: Box::new(code), exits, reach: flat.reach() }
}
