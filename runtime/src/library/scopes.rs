//! `eval`, and the scopes that it can see.
//!
//! A scope is a dictionary of its variables. The empty key, which is no name, holds its parent.

use crate::language::call;
use crate::layout::{Closure, Dict, Str, Value};
use crate::objects::Ref;
use crate::objects::string::literal;
use crate::system::global::variables;

variables! {
    /// Compiles code into a function that takes the scope, which is `none` if global. Only an image
    /// whose start sets this contains the interpreter.
    pub static COMPILER: Option<fn(Ref<Str>, Value) -> Ref<Closure>> = None;
}

pub fn eval(code: Ref<Str>) -> Value {
    eval_in(code, Value::NONE)
}

pub fn eval_in(code: Ref<Str>, scope: Value) -> Value {
    let compile = COMPILER.get().expect("a program that mentions eval has the interpreter");
    let function = compile(code, scope);
    call::arguments(1)[0] = scope.retain();
    call::enter(function, 1)
}

pub fn new_scope(parent: Value) -> Ref<Dict> {
    let scope = Dict::create();
    if parent != Value::NONE {
        declare(scope, literal!(""), parent);
    }
    scope
}

pub fn declare(scope: Ref<Dict>, name: Ref<Str>, value: Value) {
    scope.set(name, value.retain());
}

pub fn lookup(scope: Value, name: Ref<Str>) -> Value {
    find(scope, name).map_or(Value::UNDEFINED, |value| value.retain())
}

pub fn assign(scope: Value, name: Ref<Str>, value: Value) -> bool {
    find(scope, name).map(|variable| value.retain().store_in(variable)).is_some()
}

fn find<'a>(innermost: Value, name: Ref<Str>) -> Option<&'a mut Value> {
    core::iter::successors(innermost.as_dict(), |scope| scope.get(literal!("")).as_dict())
        .find_map(|scope| scope.find(name))
}
