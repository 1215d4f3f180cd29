//! The entry points of [`crate::abi`] that only put a name on a function from elsewhere.

use core::ptr::NonNull;

use bob_frontend::ir::{BinaryOp, UnaryOp};

use crate::language::{equality, indexing, number, operators};
use crate::layout::{Array, Dict, Str, Value};
use crate::memory::heap;
use crate::objects::Ref;

macro_rules! entry_points {
    ($($name:ident($($parameter:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($($parameter: $type),*) -> $result {
            $body
        }
    )*};
}

entry_points! {
    bob_unary(a: Value, op: UnaryOp) -> Value = operators::unary(a, op);
    bob_binary(a: Value, b: Value, op: BinaryOp) -> Value = operators::binary(a, b, op);
    bob_add(a: Value, b: Value, op: BinaryOp) -> Value = operators::add(a, b, op);
    bob_loose_equal(a: Value, b: Value) -> u64 = equality::loose(a, b).into();
    bob_strict_equal(a: Value, b: Value) -> u64 = equality::strict(a, b).into();
    bob_get_index(container: Value, key: Value) -> Value = indexing::get(container, key);
    bob_set_index(container: Value, key: Value, value: Value) -> () =
        indexing::set(container, key, value);
    bob_dict_get(dict: Ref<Dict>, key: Ref<Str>) -> Value = dict.get(key);
    bob_dict_set(dict: Ref<Dict>, key: Ref<Str>, value: Value) -> () = dict.set(key, value);
    bob_dict_has(dict: Ref<Dict>, key: Ref<Str>) -> u64 = dict.find(key).is_some().into();
    bob_undefined(name: Value) -> ! = operators::refuse_name(name.object().cast());
    bob_allocate(words: usize) -> NonNull<u8> = heap::allocate(words);
    bob_grow_array(array: Ref<Array>) -> () = array.grow();

    bob_math_round(x: f64) -> f64 = libm::round(x);
    bob_math_fmod(x: f64, y: f64) -> f64 = number::remainder(x, y);
}
