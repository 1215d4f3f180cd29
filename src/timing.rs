//! How long each stage of a build took, for `--verbose`.

use std::time::{Duration, Instant};

#[derive(Debug, Default)]
pub struct Stopwatch {
    stages: Vec<(&'static str, Duration)>,
}

impl Stopwatch {
    /// Runs `work` and adds its time to that of `stage`.
    pub fn time<T>(&mut self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let elapsed = start.elapsed();
        match self.stages.iter_mut().find(|(name, _)| *name == stage) {
            Some((_, total)) => *total += elapsed,
            None => self.stages.push((stage, elapsed)),
        }
        result
    }

    /// In the order they first ran.
    pub fn stages(&self) -> &[(&'static str, Duration)] {
        &self.stages
    }
}
