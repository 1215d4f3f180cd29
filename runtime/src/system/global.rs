//! Statics for state that only the running program's thread touches.

use core::ops::Deref;

#[repr(transparent)]
pub struct Global<T>(pub T);

// SAFETY: only one thread at a time runs a program, and nothing else reaches these statics.
unsafe impl<T> Sync for Global<T> {}

impl<T> Deref for Global<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// Declares statics that are each a [`core::cell::Cell`].
macro_rules! variables {
    ($($(#[$attribute:meta])* $visibility:vis static $name:ident: $type:ty = $initial:expr;)*) => {$(
        $(#[$attribute])*
        $visibility static $name: $crate::system::global::Global<core::cell::Cell<$type>> =
            $crate::system::global::Global(core::cell::Cell::new($initial));
    )*};
}
pub(crate) use variables;
