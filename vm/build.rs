//! Sets two `cfg`s: whether there is native code, and how the VM goes from one operation to the next.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(native_code, chained_handlers)");
    let setting = |name| env::var(name).unwrap_or_default();
    let (unix, windows) = (env::var_os("CARGO_CFG_UNIX"), env::var_os("CARGO_CFG_WINDOWS"));
    let arch = setting("CARGO_CFG_TARGET_ARCH");
    // The same condition as for `dynasmrt` in the manifest.
    if arch == "x86_64" && (unix.is_some() || windows.is_some())
        || arch == "aarch64" && unix.is_some()
    {
        println!("cargo::rustc-cfg=native_code");
    }

    // Handlers that call one another are faster only where those calls become jumps. A wrong guess
    // here costs time, but not the stack: the VM bounds that itself.
    let optimised = matches!(&*setting("OPT_LEVEL"), "1" | "2" | "3");
    let flags = setting("CARGO_ENCODED_RUSTFLAGS");
    let overridden = ["opt-level", "instrument", "sanitize", "profile-generate"]
        .iter()
        .any(|flag| flags.contains(flag));
    if optimised && !overridden && matches!(&*arch, "x86_64" | "aarch64") {
        println!("cargo::rustc-cfg=chained_handlers");
    }
}
