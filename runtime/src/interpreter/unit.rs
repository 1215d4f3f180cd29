//! A program or a snippet, loaded. Each of its closures holds it as one last capture, so it lives
//! exactly as long as any of its code can still run.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ptr::{self, NonNull};

use bob_frontend::builtins::Builtin;
use bob_frontend::ir::{Function, FunctionId, Global, Op, Program, StringId};
use bob_frontend::source::{Sources, Span};

use super::{border, globals};
use crate::language::error::{Call, Place};
use crate::layout::{Closure, Code, Str, Text, Value};
use crate::memory;
use crate::objects::{Foreign, Ref};

pub struct Unit {
    pub routines: Vec<Routine>,
    pub strings: Vec<Ref<Str>>,
    pub key_lists: Vec<Vec<StringId>>,
    pub globals: Vec<Ref<Value>>,
    global_names: Vec<Global>,
    sources: Sources,
    entry: FunctionId,
    /// What call stacks name the entry.
    entry_name: &'static str,
}

/// A function. Its closures point at the first field.
#[repr(C)]
pub struct Routine {
    pub code: Code,
    pub function: Function,
    pub unit: Ref<Unit>,
    /// At least as many slots as a call ever has on the stack.
    pub most_slots: usize,
}

/// Gives the entry as a function.
pub fn load(program: Program, sources: Sources, entry_name: &'static str) -> Ref<Closure> {
    let Program { functions, entry, globals: global_names, strings, key_lists, .. } = program;
    let strings = strings.iter().map(|text| Str::copy_of(text)).collect();
    let globals = global_names.iter().map(|global| globals::start_using(&global.name)).collect();
    let routines = Vec::new();
    let unit =
        Unit { routines, strings, key_lists, globals, global_names, sources, entry, entry_name };
    // SAFETY: the box lives until its owner calls `unload`.
    let (mut unit, owner) = unsafe {
        let unit = Ref::at(NonNull::from(Box::leak(Box::new(unit))));
        (unit, Value::from(Foreign::create(unit.as_ptr().cast(), unload)))
    };
    unit.routines = functions.into_iter().map(|function| Routine::new(function, unit)).collect();
    memory::account_for(unit.weight());

    for routine in unit.routines.iter().filter(|routine| routine.code.is_builtin()) {
        globals::define_builtin(Closure::create(&routine.code, &[owner.retain()]));
    }
    for (global, &(mut slot)) in unit.global_names.iter().zip(&unit.globals) {
        if let Some(builtin) = global.initial {
            globals::builtin(builtin).store_in(&mut slot);
        }
    }
    Closure::create(&unit.routines[entry.index()].code, &[owner])
}

/// The object that keeps an interpreted closure's unit alive.
#[inline(always)]
pub fn owner_of(closure: Value) -> Value {
    *closure.object().cast::<Closure>().captures().last().expect("the last capture is the unit")
}

/// # Safety
/// `unit` is the box that [`load`] made, and nothing refers to it.
unsafe fn unload(unit: *mut ()) {
    // SAFETY: the caller's promise.
    let unit = unsafe { Box::from_raw(unit.cast::<Unit>()) };
    memory::account_for(-unit.weight());
    unit.strings.iter().for_each(|string| string.release());
    unit.global_names.iter().for_each(|global| globals::stop_using(&global.name));
}

impl Unit {
    /// Roughly its bytes. In the compiler's process they come from an allocator that is not ours.
    fn weight(&self) -> isize {
        let code = self.routines.iter().map(|it| 1024 + it.most_slots * size_of::<(Op, Span)>());
        code.chain(self.sources.files.iter().map(|file| file.text.len())).sum::<usize>() as isize
    }
}

impl Routine {
    fn new(function: Function, unit: Ref<Unit>) -> Routine {
        let name = &function.name;
        let code = Code {
            entry: border::entry(),
            name: Text { bytes: name.as_ptr(), length: name.len() as u64 },
            arity: function.implements.map_or(function.parameter_count, |_| Code::BUILTIN_ARITY),
            capture_count: function.capture_count + 1,
            builtin: function.implements.unwrap_or(Builtin::Print),
        };
        // No operation leaves more than one new slot, and no loop leaves any.
        let operations: usize = function.blocks.iter().map(|block| block.ops.len()).sum();
        Routine { code, most_slots: function.locals.len() + operations + 2, function, unit }
    }

    /// `None` for compiled code, and for a built-in of the runtime's.
    #[inline(always)]
    pub fn of(closure: Ref<Closure>) -> Option<&'static Routine> {
        let is_interpreted = closure.code().entry == border::entry();
        // SAFETY: only routines have that entry. The caller keeps the closure while it needs this.
        is_interpreted.then(|| unsafe { &*closure.code.cast() })
    }

    /// The line of a call stack for a call that has got to `span`. The prelude has none.
    pub fn call_at(&self, span: Span) -> Option<Call<'_>> {
        let (unit, name) = (&self.unit, self.function.name.as_str());
        let name = match name {
            _ if ptr::eq(self, &unit.routines[unit.entry.index()]) => unit.entry_name,
            "" => "anonymous",
            name => name,
        };
        let place = Place::new(&unit.sources[span.file], span);
        (!self.code.is_builtin()).then_some(Call { function: name.as_bytes(), place })
    }
}
