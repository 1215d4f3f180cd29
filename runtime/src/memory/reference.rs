//! Addresses of objects.

use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;

use crate::layout::Header;

/// The address of a live object. Copying it does not count a reference.
#[derive(Debug)]
#[repr(transparent)]
pub struct Ref<T>(pub NonNull<T>);

/// An object of any kind.
pub type Object = Ref<Header>;

impl<T> Ref<T> {
    /// # Safety
    /// A `T` is at `address` for as long as the result is used.
    pub const unsafe fn at(address: NonNull<T>) -> Self {
        Ref(address)
    }

    pub fn as_ptr(self) -> *mut T {
        self.0.as_ptr()
    }

    /// The caller has checked the kind.
    pub fn cast<U>(self) -> Ref<U> {
        Ref(self.0.cast())
    }

    /// The address right after the `T`.
    pub fn end<U>(self) -> *mut U {
        self.as_ptr().wrapping_add(1).cast()
    }
}

impl<T> Clone for Ref<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<T> {}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Deref for Ref<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the object is live, and the runtime holds such a borrow only to read a field.
        unsafe { self.0.as_ref() }
    }
}

impl<T> DerefMut for Ref<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the object is live, and the runtime holds such a borrow only to write a field.
        unsafe { self.0.as_mut() }
    }
}
