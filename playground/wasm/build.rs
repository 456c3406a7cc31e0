//! Gives the module a stack and a ceiling on its memory.

/// What a native program's main thread has. The linker's default is 1 MiB.
const STACK_BYTES: usize = 8 << 20;
/// A stranger's link cannot make a worker take more.
const MAX_MEMORY_BYTES: usize = 512 << 20;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        println!("cargo::rustc-link-arg=-zstack-size={STACK_BYTES}");
        println!("cargo::rustc-link-arg=--max-memory={MAX_MEMORY_BYTES}");
    }
}
