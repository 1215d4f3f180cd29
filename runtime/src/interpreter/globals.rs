//! The globals by name, and the one value of each built-in.
//!
//! An executable's own globals stay in its data, so compiled and interpreted code share them.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::ptr::NonNull;

use bob_frontend::builtins::Builtin;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::layout::abi::GlobalVariable;
use crate::layout::{Closure, Code, Text, Value};
use crate::objects::Ref;
use crate::system::global::Global;

const BUILTIN_COUNT: usize = Builtin::ALL.len();

struct Variable {
    slot: Ref<Value>,
    /// How many loaded units name it. `None` for one of the executable's.
    users: Option<usize>,
}

static VARIABLES: Global<RefCell<HashMap<Vec<u8>, Variable, FxBuildHasher>>> =
    Global(RefCell::new(HashMap::with_hasher(FxBuildHasher)));

static BUILTINS: Global<[Cell<Option<Ref<Closure>>>; BUILTIN_COUNT]> =
    Global([const { Cell::new(None) }; _]);

static BUILTIN_CODES: Global<[Code; BUILTIN_COUNT]> = Global({
    const BLANK: Code = Code {
        entry: 0,
        name: Text { bytes: core::ptr::null(), length: 0 },
        arity: Code::BUILTIN_ARITY,
        capture_count: 0,
        builtin: Builtin::Print,
    };
    let (mut codes, mut at) = ([BLANK; _], 0);
    while at < BUILTIN_COUNT {
        codes[at].builtin = Builtin::ALL[at];
        at += 1;
    }
    codes
});

/// For an executable that has not started, whose globals therefore still hold every built-in.
pub fn adopt(globals: &[GlobalVariable]) {
    for global in globals {
        // SAFETY: an open global is a value in the executable's data.
        let slot = unsafe { Ref::at(NonNull::new_unchecked(global.address.cast::<Value>())) };
        VARIABLES
            .borrow_mut()
            .insert(global.name.as_bytes().into(), Variable { slot, users: None });
        if let Some(function) = slot.as_function().filter(|it| it.code().is_builtin()) {
            define_builtin(function.retain());
        }
    }
}

/// Where the global of this name is, until [`stop_using`]. A new one holds `undefined`.
pub fn start_using(name: &str) -> Ref<Value> {
    let mut variables = VARIABLES.borrow_mut();
    let variable = variables.entry_ref(name.as_bytes()).or_insert_with(|| {
        // SAFETY: the box is freed only once nothing uses the variable.
        let slot = unsafe { Ref::at(Box::leak(Box::new(Value::UNDEFINED)).into()) };
        Variable { slot, users: Some(0) }
    });
    variable.users = variable.users.map(|users| users + 1);
    variable.slot
}

/// A name that was only mentioned is forgotten, so that evaluating new names takes no memory.
pub fn stop_using(name: &str) {
    let mut variables = VARIABLES.borrow_mut();
    let Some(variable) = variables.get_mut(name.as_bytes()) else { return };
    variable.users = variable.users.map(|users| users - 1);
    if variable.users == Some(0) && *variable.slot == Value::UNDEFINED {
        // SAFETY: `start_using` made this box, and its last user has gone.
        drop(unsafe { Box::from_raw(variable.slot.as_ptr()) });
        variables.remove(name.as_bytes());
    }
}

pub fn declared_names() -> Vec<String> {
    let variables = VARIABLES.borrow();
    let declared = variables.iter().filter(|(_, variable)| *variable.slot != Value::UNDEFINED);
    declared.map(|(name, _)| String::from_utf8_lossy(name).into()).collect()
}

/// Owned. One of the library's has been defined by the code that implements it.
pub fn builtin(builtin: Builtin) -> Value {
    let known = &BUILTINS[builtin as usize];
    let create = || Closure::create(&BUILTIN_CODES[builtin as usize], &[]);
    let function = known.get().unwrap_or_else(create);
    known.set(Some(function));
    Value::from(function).retain()
}

/// Takes over `function`.
pub fn define_builtin(function: Ref<Closure>) {
    Value::from(BUILTINS[function.code().builtin as usize].replace(Some(function))).release();
}

/// Empties all but the executable's own globals.
pub fn release_all() {
    // Releasing a function may unload its unit, which comes back to the table.
    let values: Vec<Value> = (VARIABLES.borrow_mut().values_mut())
        .filter(|variable| variable.users.is_some())
        .map(|variable| core::mem::replace(&mut *variable.slot, Value::UNDEFINED))
        .collect();
    values.into_iter().for_each(Value::release);
    BUILTINS.iter().for_each(|function| Value::from(function.take()).release());
}

#[cfg(test)]
pub fn count() -> usize {
    VARIABLES.borrow().len()
}
