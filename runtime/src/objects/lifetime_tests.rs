//! Objects are freed when they should be, and no sooner.

use super::cycles::{self, Leaks};
use crate::layout::{Array, Cell, Dict, Str, Value};
use crate::memory::bytes_in_use;
use crate::testing::with_runtime;

/// An array that holds itself and `item`.
fn cycle(item: Value) -> Value {
    let array = Array::collect(1, [item]);
    array.push(Value::from(array).retain());
    array.into()
}

#[test]
fn freeing_a_deep_chain_takes_no_stack() {
    with_runtime(|_| {
        let link = |next, _| Array::collect(1, [Cell::create(next).into()]).into();
        (0..1_000_000).fold(Value::NONE, link).release();
    });
}

#[test]
fn a_long_array_releases_each_of_its_items() {
    with_runtime(|rng| {
        for length in [15, 16, 17, 511, 512, 513, 1024, 5000] {
            let (array, first_object) = (Array::with_capacity(0), rng.usize(..length));
            for at in 0..length {
                let is_object = at == first_object || at > first_object && rng.bool();
                array.push(if is_object { Cell::create(Value::NONE).into() } else { at.into() });
            }
            Value::from(array).release();
        }
    });
}

#[test]
fn the_collector_frees_only_what_nothing_outside_holds() {
    with_runtime(|_| {
        let (text, dict) = (Str::copy_of(b"held by both"), Dict::create());
        dict.set(text, Value::from(dict).retain());
        let live = cycle(dict.into());
        cycle(Array::collect(2, [live.retain(), text.retain().into()]).into()).release();
        let counts = || [live.object().count, dict.header.count, text.header.count];
        assert_eq!(counts(), [3, 2, 3]);
        assert!(cycles::collect() > 0);
        assert_eq!(counts(), [2, 2, 2]);
        live.release();
        text.release();
    });
}

#[test]
fn garbage_cycles_do_not_pile_up_even_if_they_hold_much() {
    with_runtime(|_| {
        let (text, mut peaks) = (vec![0; 100_000], [0; 2]);
        for step in 0..20_000 {
            cycle(Str::copy_of(&text).into()).release();
            peaks[step / 10_000] = bytes_in_use().max(peaks[step / 10_000]);
        }
        assert!(peaks[1] < 200 << 20 && peaks[1] < peaks[0] + peaks[0] / 4, "{peaks:?}");
    });
}

#[test]
fn the_leak_check_sees_one_count_too_many() {
    with_runtime(|_| {
        let before = Leaks::find();
        let leaked = cycle(Value::NONE);
        assert_ne!(Leaks::find(), before);
        leaked.release();
    });
}
