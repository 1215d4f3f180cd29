use std::slice;

use super::cycles::{self, Leaks};
use super::{bytes_in_use, deallocate, try_allocate, try_grow};
use crate::layout::{Array, Cell, Dict, Str, Value};
use crate::testing::with_runtime;

/// An array that holds itself and `item`.
fn cycle(item: Value) -> Value {
    let array = Array::collect(1, [item]);
    array.push(Value::from(array).retain());
    array.into()
}

#[test]
fn blocks_of_every_size_keep_their_contents_as_they_grow() {
    with_runtime(|rng| {
        let (before, mut blocks) = (bytes_in_use(), Vec::new());
        for step in 0..1000 {
            let most = 1 << rng.u8(4..23);
            let more = rng.usize(1..most);
            // SAFETY: each block is used with the size that it was last given.
            unsafe {
                let (block, bytes) = if blocks.len() < 8 {
                    (try_allocate(more).unwrap(), more)
                } else {
                    let (block, bytes, mark) = blocks.swap_remove(rng.usize(..8));
                    let grown = try_grow(block, bytes, bytes + more).unwrap();
                    assert!(slice::from_raw_parts(grown.as_ptr(), bytes) == vec![mark; bytes]);
                    if rng.bool() {
                        deallocate(grown, bytes + more);
                        continue;
                    }
                    (grown, bytes + more)
                };
                block.write_bytes(step as u8, bytes);
                blocks.push((block, bytes, step as u8));
            }
        }
        // SAFETY: as above.
        blocks.into_iter().for_each(|(block, bytes, _)| unsafe { deallocate(block, bytes) });
        assert_eq!(bytes_in_use(), before);
    });
}

#[test]
fn an_absurd_size_is_refused() {
    with_runtime(|_| assert_eq!([1 << 47, usize::MAX].map(try_allocate), [None, None]));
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
