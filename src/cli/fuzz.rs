//! `tapesmith fuzz`

use super::flags::DialectFlags;
use super::{Failure, Status};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    dialect: DialectFlags,
}

pub fn run(_: Args) -> Result<Status, Failure> {
    Err(Failure::refused("`fuzz` is not available yet"))
}
