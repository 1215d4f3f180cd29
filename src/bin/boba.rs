//! The `boba` command.

fn main() -> std::process::ExitCode {
    bob::commands::main(bob::driver::Language::Boba)
}
