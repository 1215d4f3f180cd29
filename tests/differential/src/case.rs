//! What a seed stands for: a program, and the modes in which it runs.
//!
//! Every mode but the interpreter costs a compilation, so most programs get only some. The shares go
//! by remainders of the seed, which makes them exact in any run of seeds.

use crate::generate;
use crate::grammar::Grammar;
use crate::language::Language;
use crate::run::Mode;
use crate::tree::Node;

/// One seed in so many gets a program that runs for about a second. The number is a multiple of
/// each mode's period, and shares no factor with that of the languages.
const DEEP_PERIOD: u64 = 408;

#[derive(Clone, Copy)]
pub struct Case {
    pub seed: u64,
    pub language: Language,
}

impl Case {
    pub fn program(self, grammar: &Grammar) -> Node {
        let is_deep = self.language != Language::Boba && self.seed.is_multiple_of(DEEP_PERIOD);
        generate::program(grammar, if is_deep { "deep_program" } else { "program" }, self.seed)
    }

    /// Those of the `allowed` modes whose turn it is. The first is the reference, and always runs.
    pub fn sample(self, allowed: &[Mode]) -> Vec<Mode> {
        let period = |mode| match mode {
            _ if mode == allowed[0] => 1,
            Mode::Unoptimised => 8,
            Mode::SelfHosted => 2,
            Mode::Optimised if allowed.contains(&Mode::Checked) => 2,
            _ => 1,
        };
        allowed.iter().copied().filter(|&mode| self.seed.is_multiple_of(period(mode))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_2000_seeds_hold_deep_programs_that_run_in_every_mode() {
        for first in (0..25 * DEEP_PERIOD).step_by(DEEP_PERIOD as usize) {
            let seeds = (first + 1..=first + 2000).filter(|seed| seed.is_multiple_of(DEEP_PERIOD));
            let cases = seeds.map(|seed| Case { seed, language: Language::of_seed(seed) });
            let deep: Vec<_> = cases.filter(|case| case.language != Language::Boba).collect();
            assert!(deep.len() >= 2);
            for case in deep {
                assert_eq!(case.sample(case.language.modes()), case.language.modes());
            }
        }
    }
}
