//! What can be known of a program. Nothing here changes it.

pub mod effects;
pub mod infer;
pub mod mentions;
