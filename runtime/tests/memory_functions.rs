//! The images' own `memmove` and its kin, which here take the place of libc's.

use std::ffi::c_void;
use std::hint::black_box;

std::arch::global_asm!(include_str!("../images/memory.s"));

unsafe extern "C" {
    fn memmove(to: *mut c_void, from: *const c_void, length: usize) -> *mut c_void;
    fn memset(to: *mut c_void, byte: i32, length: usize) -> *mut c_void;
    fn memcmp(a: *const c_void, b: *const c_void, length: usize) -> i32;
}

fn lengths() -> impl Iterator<Item = usize> {
    (0..200).chain([1039, 1040, 1041, 2047, 2048, 2049])
}

fn pattern(at: usize) -> u8 {
    (at % 251) as u8
}

#[test]
fn a_move_is_exact_at_any_overlap() {
    for length in lengths() {
        let from = length + 1;
        for to in (0..=2 * from).step_by(1 + length / 200) {
            let mut bytes: Vec<u8> = (0..3 * from).map(pattern).collect();
            let start = bytes.as_mut_ptr().cast::<c_void>();
            // SAFETY: both ranges lie within the bytes.
            unsafe { assert_eq!(memmove(start.add(to), start.add(from), length), start.add(to)) };
            let source = |at| if (to..to + length).contains(&at) { at + from - to } else { at };
            assert!((0..3 * from).all(|at| bytes[at] == pattern(source(at))), "{length} to {to}");
        }
    }
}

#[test]
fn a_fill_stays_within_its_length() {
    for length in lengths() {
        let mut bytes = vec![0_u8; length + 2];
        // SAFETY: the range lies within the bytes.
        unsafe { memset(bytes[1..].as_mut_ptr().cast(), black_box(0x1AB), black_box(length)) };
        assert_eq!((bytes[0], bytes[length + 1]), (0, 0));
        assert!(bytes[1..=length].iter().all(|&byte| byte == 0xAB), "{length}");
    }
}

#[test]
fn the_first_difference_decides_a_comparison() {
    for length in lengths() {
        for at in 0..=length {
            let low: Vec<u8> = (0..=length).map(|it| if it > at { 0xFF } else { 1 }).collect();
            let high: Vec<u8> = (0..=length).map(|it| if it == at { 0xFF } else { 1 }).collect();
            let (low, high) = (low.as_ptr().cast(), high.as_ptr().cast());
            // SAFETY: both are longer than `length`.
            let signs = unsafe { [memcmp(low, high, length), memcmp(high, low, length)] };
            assert_eq!(signs.map(i32::signum), if at < length { [-1, 1] } else { [0, 0] });
        }
    }
}
