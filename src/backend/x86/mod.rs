//! The processor's instructions, as data.
//!
//! All code is made of these: selected instructions, their stubs, and the routines that are written
//! by hand. [`build`] has a constructor for each common one, and [`Instruction::effects`] says what
//! one does.

pub mod build;
mod effects;
mod instruction;
mod label;
mod operand;
mod register;
mod routine;

pub use effects::{Flow, Role};
pub use instruction::*;
pub use label::{Helper, Label};
pub use operand::*;
pub use register::*;
pub use routine::{Line, Routine};
