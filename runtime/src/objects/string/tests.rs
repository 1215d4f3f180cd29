use std::collections::HashSet;
use std::mem::replace;

use fastrand::Rng;

use super::hash::hash;
use crate::layout::{Header, Str};
use crate::memory::Ref;
use crate::testing::{any_text, with_runtime};

/// Takes over `string`.
fn assert_is(string: Ref<Str>, text: &[u8]) {
    let copy = Str::copy_of(text);
    assert_eq!((string.as_bytes(), string.hashed()), (text, copy.hashed()));
    assert!(text.len() > 1 || string.header.words == Header::STATIC);
    assert!(text.len() != 1 || string == Str::of_byte(text[0]));
    [string, copy].into_iter().for_each(Ref::release);
}

#[test]
fn strings_that_share_a_buffer_never_change_one_another() {
    with_runtime(|rng| {
        let mut pool = vec![(Str::copy_of(b""), Vec::new()); 6];
        for _ in 0..50_000 {
            let (source, text) = pool[rng.usize(..pool.len())].clone();
            let most = [1, 3, 40, 700][rng.usize(..4)];
            let (target, piece) = (rng.usize(..pool.len()), any_text(rng, most));
            let (old, old_text) = pool[target].clone();
            pool[target] = match rng.u8(..7) {
                0 if text.len() < 5000 => (old.concatenated(source), [old_text, text].concat()),
                1 => (old.appended(&piece), [old_text, piece].concat()),
                choice => {
                    let new = match choice {
                        2 => (source.retain().appended(&piece), [text, piece].concat()),
                        3 => (Str::copy_of(&piece).concatenated(source), [piece, text].concat()),
                        4 => (Str::copy_of(&piece).concatenated(old), [piece, old_text].concat()),
                        _ => {
                            let end =
                                if rng.bool() { text.len() } else { rng.usize(..=text.len()) };
                            let range = if rng.bool() { 0..end } else { rng.usize(..=end)..end };
                            (source.part(&source.as_bytes()[range.clone()]), text[range].to_vec())
                        }
                    };
                    old.release();
                    new
                }
            };
            pool.iter().for_each(|(string, text)| assert_is(string.retain(), text));
        }
        pool.into_iter().for_each(|(string, _)| string.release());
    });
}

#[test]
fn however_a_string_is_made_one_byte_more_is_never_on_the_heap() {
    with_runtime(|_| {
        let whole = Str::copy_of(b"ab");
        let ways: [&dyn Fn(usize) -> Ref<Str>; 4] = [
            &|length| Str::copy_of(&b"ab"[..length]),
            &|length| Str::build(length, |filler| filler.repeat(b"ab")),
            &|length| Str::build(length, |filler| filler.append(&b"ab"[..length])),
            &|length| whole.part(&whole.as_bytes()[..length]),
        ];
        for make in ways {
            assert_is(make(0), b"");
            assert_is(make(1), b"a");
            assert_is(make(0).appended(b"a"), b"a");
            assert_is(make(1).appended(b""), b"a");
            assert_is(make(0).concatenated_elsewhere(make(1)), b"a");
            assert_is(make(1).concatenated(make(0)), b"a");
        }
        whole.release();
    });
}

#[test]
fn a_string_seldom_moves_whichever_end_it_grows_at_even_if_it_is_shared() {
    with_runtime(|rng| {
        for (chance_of_front, is_shared) in
            [0.0, 0.01, 0.5, 1.0].into_iter().flat_map(|it| [(it, false), (it, true)])
        {
            let (mut string, mut moves) = (Str::copy_of(&[b'x'; 1000]), 0);
            for _ in 0..200_000 {
                let (start, other_owner) =
                    (string.bytes.addr(), is_shared.then(|| string.retain()));
                if rng.f64() < chance_of_front {
                    let longer = Str::of_byte(b'<').concatenated(string);
                    replace(&mut string, longer).release();
                } else {
                    string = string.appended(b">");
                }
                moves += usize::from(string.bytes.addr().abs_diff(start) > 1);
                other_owner.into_iter().for_each(Ref::release);
            }
            assert!(moves < 30, "{moves} moves, with {chance_of_front} of the growth in front");
            string.release();
        }
    });
}

const KEY_COUNT: u32 = 1 << 16;

/// Of as many slots as there are keys, the share that some key lands in. Chance gives 0.632.
fn spread(keys: &[Vec<u8>], secret: [u64; 2]) -> f64 {
    let slots: HashSet<_> = keys.iter().map(|key| hash(key, secret) % KEY_COUNT).collect();
    slots.len() as f64 / f64::from(KEY_COUNT)
}

fn numbered(prefix: &[u8], suffix: &[u8]) -> Vec<Vec<u8>> {
    (0..KEY_COUNT).map(|at| [prefix, format!("{at:08}").as_bytes(), suffix].concat()).collect()
}

#[test]
fn similar_keys_spread_over_a_table_as_random_ones_would() {
    let (mut rng, long) = (Rng::with_seed(1), &[b'p'; 40][..]);
    for (prefix, suffix) in
        [(&b""[..], &b""[..]), (b"key", b""), (b"", &[0; 8]), (long, b""), (b"", long)]
    {
        assert!(spread(&numbered(prefix, suffix), [rng.u64(..), rng.u64(..)]) > 0.62);
    }
}

#[test]
fn keys_that_collide_under_one_secret_spread_under_another() {
    let mut rng = Rng::with_seed(1);
    let [known, other] = [(); 2].map(|()| [rng.u64(..), rng.u64(..)]);
    for keys in [numbered(&known[0].to_le_bytes(), b""), numbered(b"", &known[1].to_le_bytes())] {
        assert!(spread(&keys, known) < 0.001 && spread(&keys, other) > 0.62);
    }
}
