//! Making values, taking them apart, and counting references.

use core::ptr::{NonNull, with_exposed_provenance_mut};

use bob_frontend::ir::Truth;

use super::free::free;
use super::{Foreign, Object, Ref};
use crate::layout::{Array, Cell, Closure, Dict, Header, Str, Value, kind};

/// A value, as programs see it.
#[derive(Clone, Copy)]
pub enum View {
    None,
    Boolean(bool),
    Number(f64),
    String(Ref<Str>),
    Array(Ref<Array>),
    Dict(Ref<Dict>),
    Function(Ref<Closure>),
}

/// The top 16 bits of a value of this kind.
const fn tag_of(kind: u8) -> u64 {
    0xFFF8 + kind as u64
}

macro_rules! object_values {
    ($($type:ident $kind:ident $($accessor:ident)?;)*) => {$(
        impl From<Ref<$type>> for Value {
            #[inline(always)]
            fn from(object: Ref<$type>) -> Value {
                let address = object.as_ptr().expose_provenance() as u64;
                Value(tag_of(kind::$kind) << Value::TAG_SHIFT | address)
            }
        }

        $(impl Value {
            #[inline(always)]
            pub(crate) fn $accessor(self) -> Option<Ref<$type>> {
                (self.tag() == tag_of(kind::$kind)).then(|| self.object().cast())
            }
        })?
    )*};
}

object_values! {
    Str STRING as_string;
    Array ARRAY as_array;
    Dict DICT as_dict;
    Closure FUNCTION as_function;
    Cell CELL;
    Foreign FOREIGN;
}

impl<T> Ref<T>
where
    Value: From<Self>,
{
    #[inline(always)]
    pub fn retain(self) -> Self {
        let mut object = self.cast::<Header>();
        object.count = object.count.wrapping_add(1);
        self
    }

    #[inline(always)]
    pub fn release(self) {
        self.cast::<Header>().release_object();
    }
}

impl Object {
    #[inline(always)]
    fn release_object(mut self) {
        self.count = self.count.wrapping_sub(1);
        if self.count == 0 {
            free(self);
        }
    }
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(number: f64) -> Value {
        Value(number.to_bits())
    }
}

impl From<usize> for Value {
    #[inline(always)]
    fn from(count: usize) -> Value {
        Value::from(count as i64 as f64)
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        if truth { Value::TRUE } else { Value::FALSE }
    }
}

impl From<()> for Value {
    fn from((): ()) -> Value {
        Value::NONE
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Value {
        option.map_or(Value::NONE, T::into)
    }
}

impl Value {
    #[inline(always)]
    fn tag(self) -> u64 {
        self.0 >> Value::TAG_SHIFT
    }

    #[inline(always)]
    pub(crate) fn as_number(self) -> Option<f64> {
        (self.0 < Value::NUMBER_LIMIT).then(|| f64::from_bits(self.0))
    }

    #[inline(always)]
    pub(crate) fn is_object(self) -> bool {
        (tag_of(kind::STRING) as u16..=tag_of(kind::FOREIGN) as u16).contains(&(self.tag() as u16))
    }

    #[inline(always)]
    pub(crate) fn as_object(self) -> Option<Object> {
        self.is_object().then(|| self.object())
    }

    #[inline(always)]
    pub(crate) fn is_container(self) -> bool {
        (tag_of(kind::ARRAY)..=tag_of(kind::CELL)).contains(&self.tag())
    }

    /// The caller has checked that this is an object.
    #[inline(always)]
    pub(crate) fn object(self) -> Object {
        let address = with_exposed_provenance_mut((self.0 & Value::ADDRESS_MASK) as usize);
        // SAFETY: a value with an object's tag refers to a live object.
        unsafe { Ref::at(NonNull::new_unchecked(address)) }
    }

    #[inline(always)]
    pub(crate) fn view(self) -> View {
        if let Some(number) = self.as_number() {
            return View::Number(number);
        }
        match (self.tag() - tag_of(0)) as u8 {
            kind::STRING => View::String(self.object().cast()),
            kind::ARRAY => View::Array(self.object().cast()),
            kind::DICT => View::Dict(self.object().cast()),
            kind::FUNCTION => View::Function(self.object().cast()),
            _ if self == Value::TRUE || self == Value::FALSE => View::Boolean(self == Value::TRUE),
            _ => View::None,
        }
    }

    /// Turns a borrowed value into an owned one.
    #[inline(always)]
    pub(crate) fn retain(self) -> Value {
        if let Some(mut object) = self.as_object() {
            object.count = object.count.wrapping_add(1);
        }
        self
    }

    /// Gives up an owned value.
    #[inline(always)]
    pub(crate) fn release(self) {
        if let Some(object) = self.as_object() {
            object.release_object();
        }
    }

    /// Stores an owned value in a slot, and releases what was there.
    #[inline(always)]
    pub(crate) fn store_in(self, slot: &mut Value) {
        core::mem::replace(slot, self).release();
    }

    #[inline]
    pub(crate) fn is_true(self, truth: Truth) -> bool {
        match self.view() {
            View::None | View::Boolean(false) => false,
            View::Number(number) if truth == Truth::Loose => number != 0.0,
            View::String(string) if truth == Truth::Loose => string.length != 0,
            _ => true,
        }
    }
}
