//! Freeing an object whose count has reached zero, and all that only it held, without recursion.

use super::{Foreign, Object, from_first_object};
use crate::layout::{Array, Dict, Header, Str, Value, kind};
use crate::memory::{Buffer, heap};
use crate::system::global::variables;

/// A long array is emptied so many items at a time, which keeps the work list short and in cache.
const BATCH: usize = 512;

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
    } else if is_leaf(object) {
        heap::recycle(object);
    } else {
        free_with_contents(object);
    }
}

/// Whether it is a record or a small array, with no storage and no objects in it.
#[inline(always)]
fn is_leaf(object: Object) -> bool {
    let (dict, array) = (object.cast::<Dict>(), object.cast::<Array>());
    let values = match object.kind {
        kind::DICT if dict.is_record() => dict.fields(),
        kind::ARRAY if !array.has_storage() => array.items(),
        _ => return false,
    };
    !values.iter().any(|value| value.is_object())
}

/// Takes the last child first. That undoes the order in which a tree is built, so the free list
/// hands out the same blocks in the same order next time.
#[inline(never)]
fn free_with_contents(first: Object) {
    let mut pending = PENDING.take();
    let mut object = first;
    loop {
        let (dict, mut array) = (object.cast::<Dict>(), object.cast::<Array>());
        let next;
        if object.kind == kind::DICT && dict.is_record() {
            next = release_all(dict.fields(), &mut pending);
            heap::recycle(object);
        } else if object.kind == kind::ARRAY && array.length > BATCH as u64 {
            pending.push(object);
            let batch = &array.items()[array.length as usize - BATCH..];
            array.length -= BATCH as u64;
            next = release_all(from_first_object(batch), &mut pending);
        } else {
            next = release_all(object.children(), &mut pending);
            free_shell(object);
        }
        match next.or_else(|| pending.pop()) {
            Some(next) => object = next,
            None => break,
        }
    }
    PENDING.set(pending.recycled());
}

/// Of the containers that have now to be freed, gives the last and leaves the rest in `pending`.
#[inline(always)]
fn release_all(children: &[Value], pending: &mut Buffer<Object>) -> Option<Object> {
    let mut last = None;
    for &child in children {
        if let Some(earlier) = release(child).and_then(|dead| last.replace(dead)) {
            pending.push(earlier);
        }
    }
    last
}

/// Gives the child if it is a container that has now to be freed.
#[inline(always)]
fn release(child: Value) -> Option<Object> {
    let mut object = child.as_object()?;
    object.count = object.count.wrapping_sub(1);
    if object.count != 0 {
        return None;
    }
    if object.is_static() {
        object.count = Header::STATIC_COUNT;
    } else if object.kind == kind::STRING {
        object.cast::<Str>().free();
    } else {
        return Some(object);
    }
    None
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
