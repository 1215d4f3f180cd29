//! The calls in progress and their values. Both are on the heap, so calls take no machine stack.
//!
//! ```text
//! ... | closure | arguments, other locals | operands | closure | arguments ...
//!               ^ Call::base
//! ```
//!
//! Every slot below the top owns its value. A flag is the bits 0 or 1, which pass for a number.

use core::ptr::{NonNull, null_mut};
use core::slice;

use bob_frontend::ir::Block;

use super::unit::{self, Routine};
use crate::language::error::Interpreted;
use crate::layout::Value;
use crate::memory::Buffer;
use crate::objects::Ref;
use crate::system::fatal::stack_overflow;
use crate::system::global::variables;

/// Twice the million that programs can count on, as each may go through `map` or `eval`.
const MOST_CALLS: usize = 1 << 21;
const MOST_SLOTS: usize = 1 << 28;

#[derive(Clone, Copy)]
pub struct Call {
    pub routine: &'static Routine,
    pub block: &'static Block,
    /// How many of the block's operations have begun. Its exit counts as one more.
    pub begun: u32,
    base: u32,
    stack_address: usize,
}

variables! {
    static CALLS: Buffer<Call> = Buffer::new();
    static SLOTS: Buffer<Value> = Buffer::new();
    /// The end of the slots in use, as last [published](Operands::publish). Null before any is.
    static TOP: *mut Value = null_mut();
}

#[inline(always)]
fn calls<'a>() -> &'a mut Buffer<Call> {
    // SAFETY: each borrow ends before the next begins.
    unsafe { &mut *CALLS.as_ptr() }
}

#[inline(always)]
fn slots<'a>() -> &'a mut Buffer<Value> {
    // SAFETY: each borrow ends before the next begins.
    unsafe { &mut *SLOTS.as_ptr() }
}

#[inline(always)]
pub fn depth() -> usize {
    calls().len()
}

/// Valid until a call begins or ends.
#[inline(always)]
pub fn innermost() -> Ref<Call> {
    let call = calls().last_mut().expect("a call is in progress");
    // SAFETY: the list does not move meanwhile.
    unsafe { Ref::at(NonNull::from(call)) }
}

/// The call that is so many from the innermost, for a call stack.
pub fn frame(depth: usize) -> Option<Interpreted<'static>> {
    let &Call { routine, block, begun, stack_address, .. } = calls().iter().nth_back(depth)?;
    let running = block.ops.get((begun as usize).saturating_sub(1));
    let span = running.map_or(block.exit.1, |&(_, span)| span);
    Some(Interpreted { call: routine.call_at(span), stack_address })
}

/// For an innermost call that stays only to be shown in call stacks, and then to return. In place of
/// its closure it keeps only the unit that its code lies in.
#[inline(never)]
pub fn release_variables() {
    let call = innermost();
    let (closure, locals) = call.closure_and_locals();
    locals.iter_mut().for_each(|local| Value::NONE.store_in(local));
    unit::owner_of(closure).retain().store_in(&mut slots()[call.base as usize - 1]);
}

/// When dropped, it ends all calls and releases all their values.
pub struct Unwinder;

impl Drop for Unwinder {
    fn drop(&mut self) {
        CALLS.take();
        let height = Operands::resume().height();
        TOP.set(null_mut());
        SLOTS.take()[..height].iter().for_each(|value| value.release());
    }
}

/// Ends the calls that were left with no [`Unwinder`] dropped. Their operands are leaked, since
/// the operation that ran out of memory may have taken over some.
pub fn abandon() {
    while let Some(call) = calls().pop() {
        let closure_and_locals = call.base as usize - 1..;
        let count = 1 + call.routine.function.locals.len();
        slots()[closure_and_locals][..count].iter().for_each(|value| value.release());
    }
    CALLS.take();
    SLOTS.take();
    TOP.set(null_mut());
}

impl Call {
    /// Valid until a call begins or ends.
    #[inline(always)]
    pub fn closure_and_locals<'a>(&self) -> (Value, &'a mut [Value]) {
        // SAFETY: `Operands::begin_call` put them there.
        unsafe {
            let base = slots().start().add(self.base as usize);
            (*base.sub(1), slice::from_raw_parts_mut(base, self.routine.function.locals.len()))
        }
    }
}

/// The top of the stack of values. It checks no bounds: verified code never takes more than it has
/// pushed, and each call starts with room for [`Routine::most_slots`].
pub struct Operands {
    top: *mut Value,
}

impl Operands {
    #[inline(always)]
    pub fn resume() -> Operands {
        Operands { top: if TOP.get().is_null() { slots().start() } else { TOP.get() } }
    }

    /// Says which slots an error would release, until this is next called. So an operation may pop
    /// its operands and raise, as long as it has neither released nor overwritten them.
    #[inline(always)]
    pub fn publish(&self) {
        TOP.set(self.top);
    }

    #[inline(always)]
    pub fn suspend(self) {
        self.publish();
    }

    #[inline(always)]
    fn height(&self) -> usize {
        (self.top.addr() - slots().start().addr()) / size_of::<Value>()
    }

    #[inline(always)]
    pub fn reserve(&mut self, more: usize) {
        let height = self.height();
        if height + more > slots().len() {
            lengthen(height + more);
            self.top = slots().start().wrapping_add(height);
        }
    }

    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        // SAFETY: there is room.
        unsafe {
            self.top.write(value);
            self.top = self.top.add(1);
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Value {
        self.take(1)[0]
    }

    /// The top slots, the last being the top.
    #[inline(always)]
    pub fn last<'a>(&self, count: usize) -> &'a mut [Value] {
        // SAFETY: so many have been pushed.
        unsafe { slice::from_raw_parts_mut(self.top.sub(count), count) }
    }

    /// Pops values. They are valid until the next push.
    #[inline(always)]
    pub fn take<'a>(&mut self, count: usize) -> &'a [Value] {
        let taken = self.last(count);
        self.top = self.top.wrapping_sub(count);
        taken
    }

    /// Moves the slot this far below the top onto the top.
    #[inline(always)]
    pub fn roll(&mut self, depth: usize) {
        let slots = self.last(depth + 1);
        (0..depth).for_each(|at| slots.swap(at, at + 1));
    }

    /// The top slots are a closure of `routine` and `count` arguments.
    #[inline(always)]
    pub fn begin_call(&mut self, routine: &'static Routine, count: usize, stack_address: usize) {
        if depth() == MOST_CALLS {
            stack_overflow();
        }
        self.reserve(routine.most_slots);
        let (function, base) = (&routine.function, (self.height() - count) as u32);
        (count..function.locals.len()).for_each(|_| self.push(Value::UNDEFINED));
        calls().push(Call { routine, block: &function.blocks[0], begun: 0, base, stack_address });
    }

    /// Releases all that the innermost call holds but the top `kept` slots, which take its place.
    #[inline(always)]
    pub fn end_call(&mut self, kept: usize) {
        let call = calls().pop().expect("a call is in progress");
        let held = self.last(self.height() + 1 - call.base as usize);
        let dropped = held.len() - kept;
        held[..dropped].iter().for_each(|value| value.release());
        (0..kept).for_each(|at| held[at] = held[dropped + at]);
        self.take(dropped);
    }
}

#[cold]
fn lengthen(length: usize) {
    if length > MOST_SLOTS {
        stack_overflow();
    }
    (slots().len()..length + 1024).for_each(|_| slots().push(Value::NONE));
}
