//! Makes every loop that is left pay for its rounds, when steps are counted.
//!
//! ```text
//! while [0] { write [0]; [0] += -1 }    =>    while [0] { charge 3; write [0]; [0] += -1 }
//! ```
//!
//! It comes after the passes that match a loop's body literally; those charge for what they fold.

use crate::fold::ir::{Charge, Node, Tree};

pub fn charge_rounds(tree: &mut Tree) {
    tree.rewrite_loops(|candidate| {
        // A guard gives up at the `[`, where the round is not yet paid for.
        let start = usize::from(matches!(candidate.body[..], [Node::Guard(..), ..]));
        let charge = Charge::new(candidate.round_cost(), None);
        candidate.body.insert(start, Node::Charge(Box::new(charge)));
        None
    });
}
