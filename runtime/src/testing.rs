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

/// Few different bytes, so that texts often match.
pub fn any_text(rng: &mut Rng, most: usize) -> Vec<u8> {
    (0..rng.usize(..=most)).map(|_| b"ab\0\xFF"[rng.usize(..4)]).collect()
}
