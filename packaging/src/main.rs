//! Writes the man pages and shell completions of the three commands, from the definitions that
//! parse their arguments. Its one argument is the folder that stands for `/usr/share`.
//!
//! This crate is internal: `scripts/build-deb` runs it.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use bob::driver::Language;
use clap_complete::Shell;

/// Where Debian's shells look.
const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions"),
    (Shell::Zsh, "zsh/vendor-completions"),
    (Shell::Fish, "fish/vendor_completions.d"),
];

fn main() -> io::Result<()> {
    let share = env::args_os().nth(1).ok_or(io::Error::other("usage: bob-packaging FOLDER"))?;
    let share = Path::new(&share);
    for language in [Language::Bob, Language::Koby, Language::Boba] {
        let mut command = bob::commands::definition(language);
        clap_mangen::generate_to(command.clone(), create_folder(share, "man/man1")?)?;
        for (shell, place) in COMPLETIONS {
            let folder = create_folder(share, place)?;
            clap_complete::generate_to(shell, &mut command, language.command(), folder)?;
        }
    }
    Ok(())
}

fn create_folder(share: &Path, place: &str) -> io::Result<PathBuf> {
    let folder = share.join(place);
    fs::create_dir_all(&folder)?;
    Ok(folder)
}
