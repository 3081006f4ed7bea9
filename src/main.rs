//! The `pridemm` command.

mod recycler;

/// The library leaves this choice to its user.
#[global_allocator]
static ALLOCATOR: recycler::Recycler = recycler::Recycler;

fn main() -> std::process::ExitCode {
    pridemm::main()
}
