//! The three languages, and what tells them apart outside the front end.

use std::path::Path;

use bob_frontend::ir::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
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
