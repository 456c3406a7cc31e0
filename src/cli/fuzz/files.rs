//! `tapesmith fuzz --export` and `--replay`: writing cases as tests, and trying saved ones again.

use std::path::{Path, PathBuf};

use super::Args;
use crate::cli::{Failure, Status, cases, interrupt, load, output, style};
use crate::fuzz::peer::Role;
use crate::fuzz::{Campaign, Saved};

/// How many cases are exported unless `--cases` says.
const EXPORTED_CASES: u64 = 100;

pub fn export(args: &Args, campaign: &Campaign, folder: &Path) -> Result<Status, Failure> {
    super::create_folder(folder)?;
    let numbers = u64::from(args.shard.index)..args.cases.unwrap_or(EXPORTED_CASES);
    let mut tests = 0;
    for number in numbers.step_by(args.shard.count as usize).take_while(|_| !interrupt::requested())
    {
        for (index, files) in campaign.tests(number).into_iter().enumerate() {
            let stem = folder.join(format!("seed{}-case{number}-{}", args.seed, index + 1));
            for (extension, bytes) in files {
                output::write(Some(&stem.with_extension(extension)), &bytes)?;
            }
            tests += 1;
        }
    }
    output::print(format!("{tests} tests in {}\n", load::name(folder)))?;
    Ok(if interrupt::requested() { Status::Limit } else { Status::Done })
}

pub fn replay(args: &Args, paths: &[PathBuf]) -> Result<Status, Failure> {
    let paths = cases::find(paths, &|path| path.extension().is_some_and(|it| it == "case"))?;
    let (mut passed, mut failed) = (0, 0);
    for path in &paths {
        let refuse = |reason| Failure::refused(format!("{}: {reason}", load::name(path)));
        let saved = Saved::read(&load::read_bytes(path)?).map_err(refuse)?;
        // A command in a file is never run: the file may have come from anywhere.
        if let (Some(advice), None) = (saved.needs_peer(), &args.against) {
            return Err(refuse(advice));
        }
        let role = saved.role(args.role().filter(|&role| role != Role::Interpreter));
        let peer = role.map_err(refuse).map(|role| args.peer(role));
        let peer = if args.against.is_some() { peer? } else { None };
        let complaint = saved.check(peer.as_ref()).map_err(refuse)?;
        if interrupt::requested() {
            break;
        }
        let name = load::name(path);
        *(if complaint.is_some() { &mut failed } else { &mut passed }) += 1;
        output::print_styled(&match complaint {
            Some(text) => {
                format!("{} {name}: {}\n", style::bad("FAIL"), style::escaped_lines(text))
            }
            None => format!("{} {name}\n", style::good("ok  ")),
        })?;
    }
    output::print(format!("{passed} passed, {failed} failed\n"))?;
    Ok(match failed {
        0 if passed < paths.len() => Status::Limit,
        0 => Status::Done,
        _ => Status::Failed,
    })
}
