//! The `pridemm` command.

fn main() -> std::process::ExitCode {
    pridemm::main()
}
