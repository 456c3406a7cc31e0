//! Decides how the VM goes from one operation to the next.
//!
//! A tail call is fastest, but Rust does not promise to make it a jump. LLVM does so on these
//! processors whenever it optimises; everywhere else the VM returns to a loop instead.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(tail_calls)");
    let setting = |name| env::var(name).unwrap_or_default();
    let optimised = matches!(&*setting("OPT_LEVEL"), "1" | "2" | "3");
    let flags = setting("CARGO_ENCODED_RUSTFLAGS");
    let overridden = ["opt-level", "instrument", "sanitize", "profile-generate"]
        .iter()
        .any(|flag| flags.contains(flag));
    let known = matches!(&*setting("CARGO_CFG_TARGET_ARCH"), "x86_64" | "aarch64")
        && env::var_os("CARGO_CFG_UNIX").is_some();
    if optimised && known && !overridden {
        println!("cargo::rustc-cfg=tail_calls");
    }
}
