fn main() -> std::process::ExitCode {
    pridemm::main()
}
