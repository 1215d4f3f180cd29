//! Each kind of object is put through random changes beside a plain model of it.

use fastrand::Rng;

use super::Ref;
use crate::layout::short::Short;
use crate::layout::{Array, Dict, Str, Value, bytes};
use crate::testing::{any_text, with_runtime};

#[test]
fn an_array_is_a_list_whichever_end_it_changes_at() {
    with_runtime(|rng| {
        for _ in 0..200 {
            let (array, mut model) = (Array::with_capacity(rng.usize(..50)), Vec::new());
            for step in 0..rng.usize(..2000) {
                let (item, at) = (Value::from(step), rng.usize(..=model.len()));
                match rng.u8(..8) {
                    0 => assert_eq!(array.pop(), model.pop()),
                    1 if at < model.len() => assert_eq!(array.remove(at), model.remove(at)),
                    2 | 3 if at > 0 => assert_eq!(array.remove(0), model.remove(0)),
                    4 | 5 => {
                        let at = if rng.bool() { at } else { 0 };
                        array.insert(at, item);
                        model.insert(at, item);
                    }
                    _ => {
                        array.push(item);
                        model.push(item);
                    }
                }
                assert_eq!(array.items(), model);
            }
            Value::from(array).release();
        }
    });
}

#[test]
fn a_queue_does_not_grow_with_what_has_passed_through_it() {
    with_runtime(|_| {
        let queue = Array::collect(100, (0..100_usize).map(Value::from));
        for _ in 0..100_000 {
            queue.push(queue.remove(0));
            assert!(queue.capacity <= 400);
        }
        for _ in 0..100_000 {
            queue.insert(0, queue.pop().unwrap());
            assert!(queue.capacity <= 400);
        }
        assert!(queue.items().iter().copied().eq((0..100_usize).map(Value::from)));
        Value::from(queue).release();
    });
}

#[test]
fn an_array_that_grows_at_either_end_seldom_moves_its_items() {
    with_runtime(|rng| {
        for front_in_ten in [1, 5, 9, 10] {
            let (array, mut moved) = (Array::collect(1, [Value::TRUE]), 0);
            let mut marked = 0;
            for _ in 0..100_000 {
                let before = &raw const array.items()[marked];
                if rng.u8(..10) < front_in_ten {
                    array.insert(0, Value::NONE);
                    marked += 1;
                } else {
                    array.push(Value::NONE);
                }
                assert_eq!(array.items()[marked], Value::TRUE);
                if before != &raw const array.items()[marked] {
                    moved += array.length;
                }
            }
            assert!(moved <= 10 * array.length, "{moved} items moved");
            Value::from(array).release();
        }
    });
}

#[test]
fn a_dictionary_keeps_its_keys_in_order_through_removals() {
    with_runtime(|rng| {
        // Of many lengths, and some differ only in the zeros that end them.
        let key = |at: usize| format!("{}{}", at / 20, "\0".repeat(at % 20));
        for key_count in [1, 3, 8, 9, 40, 1000] {
            let keys: Vec<_> = (0..key_count).map(|at| Str::copy_of(key(at).as_bytes())).collect();
            let (dict, mut model) = (Dict::create(), Vec::<(&[u8], Value)>::new());
            for step in 0..20_000_usize {
                let known = keys[rng.usize(..key_count)];
                let key = if rng.bool() { known.retain() } else { Str::copy_of(known.as_bytes()) };
                let at = model.iter().position(|(text, _)| *text == key.as_bytes());
                assert_eq!(dict.get(key), at.map_or(Value::NONE, |at| model[at].1));
                // It fills and drains by turns.
                if rng.usize(..10) < [1, 9][step / 2500 % 2] {
                    assert_eq!(dict.remove(key), at.map(|at| model.remove(at).1));
                } else {
                    dict.set(key, step.into());
                    match at {
                        Some(at) => model[at].1 = step.into(),
                        None => model.push((known.as_bytes(), step.into())),
                    }
                }
                key.release();
                assert_eq!(dict.length(), model.len());
                let entries = dict.entries().map(|(key, value)| (key.as_bytes(), value));
                assert!(step % 64 != 0 || entries.eq(model.iter().copied()));
            }
            Value::from(dict).release();
            keys.into_iter().for_each(Ref::release);
        }
    });
}

#[test]
fn bytes_compare_and_are_found_as_slices_are() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100_000 {
        let (a, wanted) = (any_text(&mut rng, 120), any_text(&mut rng, 5));
        let b = [&a[..rng.usize(..=a.len())], &any_text(&mut rng, 2)].concat();
        assert_eq!((bytes::compare(&a, &b), bytes::equal(&a, &b)), (a.cmp(&b), a == b));
        let found = (0..=a.len()).find(|&at| a[at..].starts_with(&wanted));
        assert_eq!(bytes::find(&a, &wanted), found);
    }
}

#[test]
fn short_text_is_read_alike_at_the_end_of_a_page() {
    let bytes: Vec<u8> = (0..3 * 4096).map(|at| (at % 255 + 1) as u8).collect();
    let page = 4096 + bytes.as_ptr().align_offset(4096);
    for (start, length) in (page - 20..page).flat_map(|at| (1..=16).map(move |count| (at, count))) {
        let text = &bytes[start..start + length];
        assert!(Short::of(text) == Some(Short::of_copy(text)));
    }
}
