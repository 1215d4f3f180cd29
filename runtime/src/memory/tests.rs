use std::slice;

use super::{bytes_in_use, deallocate, try_allocate, try_grow};
use crate::testing::with_runtime;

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
