//! The wording of errors about the types on the stack.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::ast::{Arm, Function, Signature};
use super::primitive::{Effect, Primitive, Slot};
use super::symbols::Context;
use super::types::{Stack, Stacks, Type};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// A stack that is not what was needed.
pub struct Found<'a> {
    pub stacks: &'a Stacks,
    pub stack: Stack,
    pub context: &'a Context<'a>,
}

impl Found<'_> {
    pub fn unfit_for_primitive(&self, primitive: &Primitive, span: Span) -> Diagnostic {
        let count = primitive.effects[0].0.len();
        let needs = match primitive.effects {
            [Effect([Slot::Any(0), Slot::Any(0)], _)] => "two values of the same type".into(),
            [Effect([Slot::Any(_), ..], _)] => values(count),
            effects => {
                let choices = effects.iter().map(|Effect(takes, _)| listed(exact_types(takes)));
                choices.collect::<Vec<_>>().join(" or ")
            }
        };
        let error = self.unfit(primitive.name, &needs, count, span);
        let top = self.stacks.top(self.stack, count);
        match primitive.effects {
            _ if top.len() < count => error,
            [Effect(takes, [])] if exact_types(takes).rev().eq(top.iter().copied()) => {
                error.with_help("the address goes on top: `swap` first")
            }
            _ => error.with_help("`casti`, `castb`, `castc` and `castp` retype the top value"),
        }
    }

    pub fn unfit_for_call(&self, name: &str, function: &Function, span: Span) -> Diagnostic {
        let needs: Vec<Type> = function.parameters.iter().map(|&(kind, _)| kind).collect();
        let error = self
            .unfit(name, &listed(needs.iter().copied()), needs.len(), span)
            .with_note(format!("note: its signature is `{name}: {}`", Signature(function)));
        match (needs.as_slice(), self.stacks.top(self.stack, needs.len()).as_slice()) {
            ([a, b], [c, d]) if (a, b) == (d, c) => {
                error.with_help("the arguments are the other way round: `swap` first")
            }
            (_, [Type::Int]) if name == "puts" => error.with_help("`puti` prints an integer"),
            (_, [Type::Ptr]) if name == "puti" => error.with_help("`puts` prints a string"),
            _ => error,
        }
    }

    pub fn unfit_for_syscall(&self, arguments: usize, span: Span) -> Diagnostic {
        self.unfit(&format!("syscall {arguments}"), &values(arguments + 1), arguments + 1, span)
            .with_note("note: the number of the call goes on top of its arguments")
    }

    pub fn unfit_for_if(&self, span: Span) -> Diagnostic {
        let error = self.unfit("if", "[bool]", 1, span);
        match self.stacks.pop(self.stack) {
            Some((_, Type::Int)) => error.with_help("compare it: `0 != if`"),
            Some((_, Type::Ptr)) => error.with_help("compare it: `NULL != if`"),
            _ => error,
        }
    }

    fn unfit(&self, word: &str, needs: &str, count: usize, span: Span) -> Diagnostic {
        let message = format!("`{word}` needs {needs}, but {}", self.holds());
        let error = Diagnostic::error(span, message);
        let missing = count.saturating_sub(self.stacks.depth(self.stack));
        if missing == 0 {
            let top = self.stacks.top(self.stack, count);
            return error.with_label(format!("finds {} on top", listed(top.into_iter())));
        }
        let error = error.with_label(format!("{} too few", values(missing)));
        match self.context.function.parameters.first() {
            Some((_, parameter)) => error.with_note(format!(
                "note: a function's stack starts empty; a parameter such as `{}` is pushed by name",
                parameter.text
            )),
            None => error,
        }
    }

    pub fn wrong_result(&self, result: Type) -> Diagnostic {
        let Context { name, function, .. } = self.context;
        let message =
            format!("`{}` must end with {result} on top, but {}", name.text, self.holds());
        Diagnostic::error(function.last_word, message)
            .with_label("the body ends here")
            .with_related(function.result_span, "the declared result")
    }

    pub fn not_a_condition(&self, expected: Stack, keyword: &str, span: Span) -> Diagnostic {
        let message = format!("the condition of `{keyword}` must push one bool and change no type");
        let label = format!("it should leave {}, but leaves {}", self.show(expected), self.shown());
        let error = Diagnostic::error(span, message).with_label(label);
        let is_shallower = self.stacks.depth(self.stack) < self.stacks.depth(expected);
        match self.stacks.pop(self.stack) {
            Some((_, Type::Bool)) if is_shallower => {
                error.with_help("a comparison takes its operands: `dup` the one to keep")
            }
            _ => error,
        }
    }

    pub fn unlike_first_arm(&self, expected: Stack, first: &Arm, arm: &Arm) -> Diagnostic {
        Diagnostic::error(arm.keyword, "the branches of this `if` leave different types")
            .with_label(format!("this branch leaves {}", self.shown()))
            .with_related(first.keyword, format!("this branch leaves {}", self.show(expected)))
    }

    pub fn unlike_skipped_arm(&self, expected: Stack, arm: &Arm) -> Diagnostic {
        let keyword = arm.guard.keyword();
        let message =
            format!("an `{keyword}` without an `else` must leave the types that it finds");
        self.imbalance(expected, message, arm.keyword)
            .with_help("balance the branch, or add an `else` that leaves the same types")
    }

    pub fn unlike_loop_start(&self, expected: Stack, span: Span) -> Diagnostic {
        let message = "the body of a loop must leave the types that the loop starts with";
        let error = self.imbalance(expected, message.into(), span);
        match self.stacks.depth(self.stack).saturating_sub(self.stacks.depth(expected)) {
            0 => error,
            extra => error.with_help(format!("each turn leaves {} more: `drop`", values(extra))),
        }
    }

    fn imbalance(&self, expected: Stack, message: String, span: Span) -> Diagnostic {
        let label = format!("finds {}, but leaves {}", self.show(expected), self.shown());
        Diagnostic::error(span, message).with_label(label)
    }

    fn holds(&self) -> String {
        match self.stack {
            Stack::EMPTY => "the stack is empty".into(),
            _ => format!("the stack holds {}", self.shown()),
        }
    }

    fn shown(&self) -> String {
        self.show(self.stack)
    }

    fn show(&self, stack: Stack) -> String {
        self.stacks.show(stack)
    }
}

fn exact_types(slots: &[Slot]) -> impl DoubleEndedIterator<Item = Type> {
    slots.iter().filter_map(|slot| if let Slot::Is(kind) = *slot { Some(kind) } else { None })
}

fn listed(types: impl Iterator<Item = Type>) -> String {
    format!("[{}]", types.map(Type::name).collect::<Vec<_>>().join(" "))
}

fn values(count: usize) -> String {
    if count == 1 { "one value".into() } else { format!("{count} values") }
}
