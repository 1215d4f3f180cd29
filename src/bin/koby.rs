//! The `koby` command.

fn main() -> std::process::ExitCode {
    bob::commands::main(bob::driver::Language::Koby)
}
