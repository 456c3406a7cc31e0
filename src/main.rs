fn main() -> std::process::ExitCode {
    tapesmith::main()
}
