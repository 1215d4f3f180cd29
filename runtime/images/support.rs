//! What Rust expects of its surroundings, and would otherwise get from `std` and libc.

use bob_runtime::freestanding::{Allocator, internal_error};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[panic_handler]
fn panic(panic: &core::panic::PanicInfo) -> ! {
    internal_error(format_args!("{panic}"))
}

core::arch::global_asm!(include_str!("memory.s"));
