//! Generated tasks with a few random edits, which come near a rewriting's conditions from any side.

use rayon::prelude::*;
use tapesmith_passes::generate::{Rng, Task, mutant};

use crate::subject::{Subject, cases, inputs};

#[test]
fn mutants_of_tasks_compile_to_what_they_do() {
    let cases = cases(60);
    let is_compared = |&number: &u64| {
        let mut rng = Rng::numbered(0, number);
        let (kind, word) = (rng.pick(&[Task::Arrays, Task::Scalars]), rng.pick(&["nat", "u8"]));
        let mut subject = Subject::draw(&mut rng, kind, false, word);
        subject.text = mutant(&mut rng, &subject.text);
        subject.check(rng.seed(), &inputs(&mut rng, &[0, 1, 2, 5, 9])) > 0
    };
    assert!((0..cases).into_par_iter().filter(is_compared).count() as u64 >= cases / 2);
}
