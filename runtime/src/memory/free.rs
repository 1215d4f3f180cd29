//! Freeing an object whose count has reached zero, and all that only it held, without recursion.

use super::{Buffer, heap};
use crate::global::variables;
use crate::layout::{Array, Dict, Header, Str, Value};
use crate::objects::{Foreign, Object, kind};

variables! {
    /// The room for dead containers whose contents are still to be released.
    static PENDING: Buffer<Object> = Buffer::new();
}

#[unsafe(export_name = "bob_free")]
#[inline(never)]
pub extern "C" fn free(mut object: Object) {
    if object.is_static() {
        object.count = Header::STATIC_COUNT;
    } else if object.kind == kind::STRING {
        object.cast::<Str>().free();
    } else {
        free_with_contents(object);
    }
}

/// Takes the last child first. That undoes the order in which a tree is built, so the free list
/// hands out the same blocks in the same order next time.
#[inline(never)]
fn free_with_contents(mut object: Object) {
    let mut pending = PENDING.take();
    loop {
        object.for_each_child(|child| release_into(child, &mut pending));
        free_shell(object);
        match pending.pop() {
            Some(next) => object = next,
            None => break,
        }
    }
    PENDING.set(pending.recycled());
}

#[inline(always)]
fn release_into(child: Value, pending: &mut Buffer<Object>) {
    let Some(mut object) = child.as_object() else { return };
    object.count = object.count.wrapping_sub(1);
    if object.count == 0 {
        if object.kind == kind::STRING || object.is_static() {
            free(object);
        } else {
            pending.push(object);
        }
    }
}

/// Frees a container and its storage, but releases none of its children.
#[inline(always)]
pub fn free_shell(object: Object) {
    match object.kind {
        kind::ARRAY => object.cast::<Array>().free_storage(),
        kind::DICT => object.cast::<Dict>().free_storage(),
        kind::FOREIGN => object.cast::<Foreign>().finish(),
        _ => {}
    }
    heap::recycle(object);
}
