//! Flags that a command checks and then hands on to `tapesmith run`.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

/// The group of flags `T`, both parsed and as it was typed.
#[derive(Clone, Debug)]
pub struct Forwarded<T> {
    pub parsed: T,
    pub words: Vec<OsString>,
}

impl<T: Args> FromArgMatches for Forwarded<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut words = Vec::new();
        for flag in T::augment_args(Command::new("group")).get_arguments() {
            let id = flag.get_id().as_str();
            if matches.value_source(id) != Some(ValueSource::CommandLine) {
                continue;
            }
            let name = flag.get_long().map(|long| format!("--{long}"));
            let name = name.or_else(|| flag.get_short().map(|short| format!("-{short}")));
            let name = OsString::from(name.unwrap_or_default());
            if flag.get_action().takes_values() {
                let values = matches.get_raw(id).into_iter().flatten();
                words.extend(values.map(|value| [&name, value].join("=".as_ref())));
            } else {
                words.push(name);
            }
        }
        Ok(Self { parsed: T::from_arg_matches(matches)?, words })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl<T: Args> Args for Forwarded<T> {
    fn augment_args(command: Command) -> Command {
        T::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        T::augment_args_for_update(command)
    }
}
