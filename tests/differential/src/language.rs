//! What the tester knows of each language.

use crate::grammar::Grammar;
use crate::run::Mode;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    Bob,
    Koby,
    Boba,
}

impl Language {
    pub const ALL: [Language; 3] = [Language::Bob, Language::Koby, Language::Boba];

    /// Of any 25 seeds in a row, 18 are Bob's, 4 Koby's and 3 Boba's.
    pub fn of_seed(seed: u64) -> Language {
        match seed % 25 {
            0..18 => Language::Bob,
            18..22 => Language::Koby,
            _ => Language::Boba,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Language::Bob => "bob",
            Language::Koby => "kb",
            Language::Boba => "bb",
        }
    }

    /// The reference comes first. Boba has no inference, and so no beliefs to check.
    pub fn modes(self) -> &'static [Mode] {
        use Mode::*;
        match self {
            Language::Boba => &[Unoptimised, SelfHosted, Optimised],
            _ => &[Interpreted, Unoptimised, Checked, Optimised],
        }
    }

    pub fn grammar(self) -> Grammar {
        const SHARED: &str = include_str!("../grammars/shared.grammar");
        const BELIEFS: &str = include_str!("../grammars/beliefs.grammar");
        Grammar::parse(match self {
            Language::Bob => &[
                SHARED,
                include_str!("../grammars/bob_values.grammar"),
                include_str!("../grammars/bob_statements.grammar"),
                include_str!("../grammars/bob_patterns.grammar"),
                BELIEFS,
                include_str!("../grammars/bob_beliefs.grammar"),
            ],
            Language::Koby => &[SHARED, BELIEFS, include_str!("../grammars/koby.grammar")],
            Language::Boba => &[
                include_str!("../grammars/boba.grammar"),
                include_str!("../grammars/boba_library.grammar"),
            ],
        })
    }
}
