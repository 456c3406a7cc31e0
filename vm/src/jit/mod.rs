//! Native code for x86-64.
//!
//! Code is assembled in ordinary memory, copied to a writable mapping, and only then made
//! executable and read-only.

#[cfg(all(target_arch = "x86_64", unix))]
#[expect(clippy::useless_conversion, reason = "`dynasm!` converts each register number")]
mod x64;

#[cfg(all(target_arch = "x86_64", unix))]
pub(crate) use x64::translate;

#[cfg(not(all(target_arch = "x86_64", unix)))]
#[expect(clippy::extra_unused_type_parameters)]
pub(crate) fn translate<C>(
    _: &tapesmith_passes::fold::Flat,
) -> std::io::Result<(Box<dyn crate::context::Code>, crate::context::Exits)> {
    Err(std::io::Error::new(
        std::io::ErrorKind::Unsupported,
        "native code needs x86-64 and Unix; use `--engine vm`",
    ))
}
