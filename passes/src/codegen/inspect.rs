//! Shows a program as flow after any pass, for `--emit flow` and the file tests.

use super::choices::{Answers, Chooser};
use super::representation::{lift_to_fixed_words, with_cursor, with_decimals};
use super::structure::structure;
use super::{Error, Level, Options};
use crate::flow::Flow;
use crate::flow::passes::{
    FINAL, PLAIN, Pass, ROUND, SPECIALISE_ADDRESSES, SPECULATIVE, Target, optimise, run_all,
};
use crate::micro::MicroProgram;

/// Which passes run before the flow is shown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Passes {
    /// All but the speculative ones.
    #[default]
    Usual,
    /// The usual ones up to the first run of this one. A speculative pass follows `optimise`.
    StopAfter(String),
    /// Just these, in this order.
    Only(Vec<String>),
}

/// Whole stages, which go by name as passes do.
const LIFT: Pass = Pass::new("lift", |_, _| {});
const OPTIMISE: Pass = Pass::new("optimise", optimise);
const STRUCTURE: Pass = Pass::new("structure", |flow, target| {
    *flow = structure(flow, target.digits, &mut Chooser::new(&Answers::default(), None)).0;
});

/// The first form of each representation, if the program has one.
const REPRESENTATIONS: &[Pass] = &[
    SPECIALISE_ADDRESSES,
    Pass::new("cursor", |flow, target| {
        replace(flow, with_cursor(flow, target).into_iter().next(), target)
    }),
    Pass::new("decimal", |flow, target| {
        replace(flow, with_decimals(flow, target).into_iter().next(), target)
    }),
];

fn replace(flow: &mut Flow, form: Option<Flow>, target: Target) {
    if let Some(form) = form {
        *flow = form;
        optimise(flow, target);
    }
}

/// In the order of their first runs.
pub fn pass_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for pass in
        [&[LIFT], ROUND, &[OPTIMISE], REPRESENTATIONS, SPECULATIVE, FINAL, &[STRUCTURE]].concat()
    {
        if !names.contains(&pass.name) {
            names.push(pass.name);
        }
    }
    names
}

/// The program's first form.
pub fn flow_text(
    program: &MicroProgram,
    options: &Options,
    passes: &Passes,
) -> Result<String, Error> {
    Ok(flow_texts(program, options, passes)?.remove(0))
}

/// Each form that the program is lifted to.
pub fn flow_texts(
    program: &MicroProgram,
    options: &Options,
    passes: &Passes,
) -> Result<Vec<String>, Error> {
    let forms = lift_to_fixed_words(program, options)?;
    let passes = match passes {
        Passes::Usual if options.level == Level::Plain => PLAIN.to_vec(),
        Passes::Usual => [&[OPTIMISE], FINAL].concat(),
        Passes::StopAfter(name) => up_to(name)?,
        Passes::Only(names) => only(names)?,
    };
    let text = |mut flow: Flow| {
        let target = options.target_of(&flow);
        run_all(&passes, &mut flow, target);
        flow.to_string()
    };
    Ok(forms.into_iter().map(text).collect())
}

fn up_to(name: &str) -> Result<Vec<Pass>, Error> {
    let speculations = REPRESENTATIONS.iter().chain(SPECULATIVE).map(|&pass| vec![OPTIMISE, pass]);
    let whole = [[&[LIFT], ROUND].concat(), [&[OPTIMISE], FINAL, &[STRUCTURE]].concat()];
    let prefix = |passes: Vec<Pass>| {
        Some(passes[..=passes.iter().position(|pass| pass.name == name)?].to_vec())
    };
    let found = whole.into_iter().chain(speculations).find_map(prefix);
    found.ok_or_else(|| Error::UnknownPass(name.into()))
}

fn only(names: &[String]) -> Result<Vec<Pass>, Error> {
    let narrowing = FINAL.iter().skip_while(|pass| pass.name != "narrow").skip(1);
    let may_follow: Vec<_> = narrowing.chain([&STRUCTURE]).map(|pass| pass.name).collect();
    let mut is_narrowed = false;
    let mut passes = Vec::new();
    for name in names {
        passes.extend(up_to(name)?.pop());
        if is_narrowed && !may_follow.contains(&name.as_str()) {
            return Err(Error::PassAfterNarrowing(name.clone()));
        }
        is_narrowed |= name == "narrow" || name == STRUCTURE.name;
    }
    Ok(passes)
}
