//! What routines own while they may raise.
//!
//! An error leaves their frames without running destructors. So a routine either owns nothing when
//! it raises, or does that work inside [`holding`].

use core::mem::ManuallyDrop;
use core::ptr::null;

use crate::layout::Value;
use crate::system::global::variables;

/// Lies in the frame of [`holding`].
struct Held {
    data: *mut (),
    drop: unsafe fn(*mut ()),
    outer: *const Held,
}

variables! {
    static INNERMOST: *const Held = null();
}

/// Lends `data` to `work`, and drops it whether that returns or raises.
#[inline(always)]
pub fn holding<Data, T>(data: Data, work: impl FnOnce(&Data) -> T) -> T {
    /// # Safety
    /// A `Data` is there, and is not used again.
    unsafe fn drop_at<Data>(data: *mut ()) {
        // SAFETY: the caller's promise.
        unsafe { data.cast::<Data>().drop_in_place() }
    }

    let mut data = ManuallyDrop::new(data);
    let address = (&raw mut data).cast::<Data>();
    let held = Held { data: address.cast(), drop: drop_at::<Data>, outer: INNERMOST.get() };
    INNERMOST.set(&held);
    // SAFETY: the data is dropped only once `work` has been left.
    let result = work(unsafe { &*address });
    INNERMOST.set(held.outer);
    drop(ManuallyDrop::into_inner(data));
    result
}

/// Values that are released when this is dropped.
pub struct Owned<'a>(pub &'a [Value]);

impl Drop for Owned<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.iter().for_each(|value| value.release());
    }
}

/// Drops all that is held, the innermost first.
pub(super) fn unwind() {
    // SAFETY: each link lies in a frame that is still there, and will never go on.
    unsafe {
        while let Some(held) = INNERMOST.get().as_ref() {
            INNERMOST.set(held.outer);
            (held.drop)(held.data);
        }
    }
}

/// For frames that were left without [`unwind`]: by `exit`, or by what is fatal, which may strike
/// while an object is half changed.
pub fn forget_held() {
    INNERMOST.set(null());
}
