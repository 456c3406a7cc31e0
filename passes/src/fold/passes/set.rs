//! Choosing which passes run.

/// A pass that can be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pass {
    Runs,
    Offsets,
    Clear,
    Multiply,
    Scan,
    DeadLoops,
    Combine,
    KnownValues,
    Once,
    ClosedForm,
    DeadStores,
    RoundTrip,
    Skip,
    Thread,
    Ladder,
    Retrace,
}

impl Pass {
    pub const ALL: &[Self] = &[
        Self::Runs,
        Self::Offsets,
        Self::Clear,
        Self::Multiply,
        Self::Scan,
        Self::DeadLoops,
        Self::Combine,
        Self::KnownValues,
        Self::Once,
        Self::ClosedForm,
        Self::DeadStores,
        Self::RoundTrip,
        Self::Skip,
        Self::Thread,
        Self::Ladder,
        Self::Retrace,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Runs => "runs",
            Self::Offsets => "offsets",
            Self::Clear => "clear",
            Self::Multiply => "multiply",
            Self::Scan => "scan",
            Self::DeadLoops => "dead-loops",
            Self::Combine => "combine",
            Self::KnownValues => "known-values",
            Self::Once => "once",
            Self::ClosedForm => "closed-form",
            Self::DeadStores => "dead-stores",
            Self::RoundTrip => "round-trip",
            Self::Skip => "skip",
            Self::Thread => "thread",
            Self::Ladder => "ladder",
            Self::Retrace => "retrace",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|pass| pass.name() == name)
    }
}

/// Any subset is sound. Collect one from an iterator of passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PassSet(u32);

impl PassSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self((1 << Pass::ALL.len()) - 1);

    pub const fn with(self, pass: Pass) -> Self {
        Self(self.0 | 1 << pass as u32)
    }

    pub const fn without(self, pass: Pass) -> Self {
        Self(self.0 & !(1 << pass as u32))
    }

    pub const fn contains(self, pass: Pass) -> bool {
        self.0 & 1 << pass as u32 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Pass> {
        Pass::ALL.iter().copied().filter(move |&pass| self.contains(pass))
    }
}

impl FromIterator<Pass> for PassSet {
    fn from_iter<I: IntoIterator<Item = Pass>>(passes: I) -> Self {
        passes.into_iter().fold(Self::NONE, Self::with)
    }
}
