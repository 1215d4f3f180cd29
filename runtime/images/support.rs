//! What Rust expects of its surroundings, and would otherwise get from `std` and libc.

use bob_runtime::freestanding::{Allocator, internal_error};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[panic_handler]
fn panic(panic: &core::panic::PanicInfo) -> ! {
    internal_error(format_args!("{panic}"))
}

core::arch::global_asm!(include_str!("memory.s"));

// The precompiled `alloc` has landing pads, but nothing unwinds into them.
core::arch::global_asm!(
    ".globl rust_eh_personality, _Unwind_Resume",
    "rust_eh_personality: _Unwind_Resume: ud2"
);

/// Makes cargo link the images again when the script changes.
const _: &str = include_str!("sections.ld");
