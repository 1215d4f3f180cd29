//! What the unit tests share.

use bob_frontend::ir::Dialect;
use fastrand::Rng;

use crate::interpreter::{Invocation, Session};
use crate::objects::cycles::Leaks;

/// Runs a test with the runtime to itself and the same random numbers each time, and checks that
/// it leaves no object behind.
pub fn with_runtime(test: impl FnOnce(&mut Rng)) {
    let _turn = Session::empty(Dialect::Bob, Invocation::default());
    let before = Leaks::find();
    test(&mut Rng::with_seed(1));
    assert_eq!(Leaks::find(), before);
}
