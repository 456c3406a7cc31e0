//! A program and a dialect as the page names them.

use serde::Deserialize;
use tapesmith::internal::pipeline::{self, Loaded};
use tapesmith::internal::site::Site;
use tapesmith::{Eof, Error, Language, Options, TapeShape, Width};

/// The most bytes of tape that a run may use.
pub const MAX_TAPE: u64 = 16 << 20;

#[derive(Deserialize)]
pub struct Program {
    /// The extension of its files.
    language: String,
    source: String,
}

impl Program {
    /// Messages call it `name`, with its language's extension.
    pub fn load(self, name: &str, options: &Options) -> Result<Loaded, Error> {
        let name = format!("{name}.{}", self.language);
        let language = Language::of_path(&name).expect("the page offers only known languages");
        pipeline::parse(&name, self.source.into_bytes(), language, options)
    }
}

/// The command line's dialect flags. An empty one is not given.
#[derive(Deserialize)]
pub struct DialectFlags {
    site: String,
    cell: String,
    eof: String,
    tape: String,
}

impl DialectFlags {
    pub fn options(&self) -> Options {
        let site = match self.site.as_str() {
            "code-golf" => Some(Site::CODE_GOLF),
            "tio" => Some(Site::TIO),
            "anarchy-golf" => Some(Site::ANARCHY_GOLF),
            _ => None,
        };
        let mut options = Options::default();
        options.cell = match self.cell.as_str() {
            "u8" => Width::W8,
            "u16" => Width::W16,
            "u32" => Width::W32,
            _ => site.map_or(options.cell, |site| site.cell),
        };
        options.eof = match self.eof.as_str() {
            "zero" => Some(Eof::Zero),
            "unchanged" => Some(Eof::Unchanged),
            "minus-one" => Some(Eof::MinusOne),
            _ => site.map(|site| site.eof),
        };
        let circle = self.tape.strip_prefix("wrap:").and_then(|cells| cells.parse().ok());
        options.tape = match self.tape.as_str() {
            "right" => Some(TapeShape::Right),
            "both" => Some(TapeShape::Both),
            _ => circle.map(TapeShape::Wrap).or(site.map(|site| site.tape)),
        };
        options.skip_shebang = site.is_none();
        options.max_tape = MAX_TAPE;
        options
    }
}
