//! The compiler's own stack and heap, which have to share whatever `ulimit -v` allows.

use std::alloc::{GlobalAlloc, Layout, System};
use std::{panic, thread};

use bob_runtime::memory_limit;

use super::error::{Error, Result};
use super::streams;

/// Only the pages that deep recursion reaches are ever touched.
const STACK_BYTES: usize = 512 << 20;
const LEAST_STACK_BYTES: usize = 16 << 20;

/// Runs `work` on a stack that is deep enough for any program, whatever `ulimit -s` says. The
/// thread has ended by the time this returns.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    // A heap of the thread's own would reserve 128 MiB more.
    #[cfg(target_env = "gnu")]
    // SAFETY: it only sets a number.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
    let mut work = Some(work);
    let mut bytes = (memory_limit() / 4).clamp(LEAST_STACK_BYTES, STACK_BYTES);
    loop {
        let finished = thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(bytes);
            let run = || work.take().expect("only one thread starts")();
            builder.spawn_scoped(scope, run).map(|thread| thread.join())
        });
        match finished {
            Ok(result) => return Ok(result.unwrap_or_else(|panic| panic::resume_unwind(panic))),
            Err(_) if bytes / 2 >= LEAST_STACK_BYTES => bytes /= 2,
            Err(error) => return Err(Error::Start("the compiler's thread", error)),
        }
    }
}

/// The system's allocator, but running out is an error in place of an abort.
struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

// SAFETY: each method hands its caller's promises on to the system's allocator.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_give_up(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_give_up(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: as above.
        or_give_up(unsafe { System.realloc(block, layout, new_size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

fn or_give_up(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        streams::complain(b"error: Out of memory in the compiler\n");
        // SAFETY: unlike `exit`, it runs nothing that could allocate.
        unsafe { libc::_exit(1) }
    }
    block
}
