//! `tapesmith equiv`

use super::flags::DialectFlags;
use super::{Failure, Status};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    dialect: DialectFlags,
}

pub fn run(_: Args) -> Result<Status, Failure> {
    Err(Failure::refused("`equiv` is not available yet"))
}
