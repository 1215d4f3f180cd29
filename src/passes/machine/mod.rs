//! Passes over machine operations.

pub mod choices;
pub mod division;
pub mod erase;
pub mod fold;
pub mod hoist;
pub mod numbering;
pub mod ownership;
pub mod peel;
pub mod temperature;
