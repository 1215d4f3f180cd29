//! The three languages, and what tells them apart outside the front end.

use std::path::Path;

use bob_frontend::ir::Dialect;
use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Language {
    Bob,
    Koby,
    Boba,
}

impl Language {
    pub fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "bob" => Some(Language::Bob),
            "kb" => Some(Language::Koby),
            "bb" => Some(Language::Boba),
            _ => None,
        }
    }

    /// The language that a `#!` line names: by its command, or by a `--lang` after that.
    pub fn from_first_line(text: &[u8]) -> Option<Self> {
        let line = text.strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?;
        let line = String::from_utf8_lossy(line);
        let mut words = line.split_ascii_whitespace();
        // Before the command may come `env`, with options and variables.
        let mut commands = words.by_ref().filter(|word| !word.contains('='));
        let own = commands.find_map(|word| Language::named(word.rsplit('/').next()?))?;
        let mut options = words.flat_map(|word| word.split('='));
        let chosen = options.find(|&word| word == "--lang").and(options.next());
        chosen.and_then(Language::named).or(Some(own))
    }

    fn named(name: &str) -> Option<Self> {
        Language::from_str(name, false).ok()
    }

    pub fn command(self) -> &'static str {
        match self {
            Language::Bob => "bob",
            Language::Koby => "koby",
            Language::Boba => "boba",
        }
    }

    /// `None` for Boba, which has no dynamic values.
    pub fn dialect(self) -> Option<Dialect> {
        match self {
            Language::Bob => Some(Dialect::Bob),
            Language::Koby => Some(Dialect::Koby),
            Language::Boba => None,
        }
    }
}
