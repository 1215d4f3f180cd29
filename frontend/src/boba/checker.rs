//! The stack type checker.
//!
//! Needs a program without syntax errors. If it reports no error, every word resolves and finds
//! the types that it needs, all paths to a point agree on the stack, and no inline function expands
//! into itself. After a function's first error its stack is unknown, so only its names are checked
//! from there on: a guess at the stack would bring errors that are not the programmer's.

use alloc::vec::Vec;
use alloc::{format, vec};

use super::ast::{Arm, Guard, Name, Term, TermKind};
use super::errors::{is_full, report};
use super::explain;
use super::imports::Scope;
use super::mismatch::Found;
use super::primitive::{Effect, Slot};
use super::symbols::{Context, SymbolId, Symbols, Word};
use super::types::{Stack, Stacks, Type};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{FileId, Span};

/// For one inline function, the inline functions that it uses, and where.
type Expansions = Vec<(SymbolId, Span)>;

/// Checks every function, used or not, and gives `start`.
pub fn check(
    symbols: &Symbols,
    main: FileId,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<SymbolId> {
    let stacks = &mut Stacks::new();
    let check_function = |id| {
        let Some(context) = symbols.context(id) else { return Expansions::new() };
        let (stack, expansions) = (Some(Stack::EMPTY), Expansions::new());
        let mut checker = Checker { context, stacks, stack, expansions, diagnostics };
        checker.function();
        checker.expansions
    };
    let expansions: Vec<Expansions> = symbols.ids().map(check_function).collect();
    check_inlining(symbols, expansions, diagnostics);
    check_start(symbols, main).map_err(|error| report(diagnostics, error)).ok()
}

fn check_start(symbols: &Symbols, main: FileId) -> Result<SymbolId, Diagnostic> {
    let id = symbols.find("start", Scope::Program).ok_or_else(|| {
        Diagnostic::error(Span { file: main, start: 0, end: 0 }, "this program has no `start`")
            .with_help("a program begins at the function `to start: -> int`")
    })?;
    let error = |message| Err(Diagnostic::error(symbols.name(id).span, message));
    let Some(Context { function, .. }) = symbols.context(id) else {
        return error("`start` must be a function");
    };
    match (function.parameters.as_slice(), function.result) {
        (_, Some(Type::Ptr)) => error("`start` must give `int`, `bool`, `char` or `void`"),
        ([] | [(Type::Ptr, _), (Type::Int, _)] | [(Type::Int, _), (Type::Ptr, _)], _) => Ok(id),
        _ => error("`start` must take nothing, or one `ptr` and one `int`"),
    }
}

/// Searches depth first, and reports each use that closes a cycle.
fn check_inlining(
    symbols: &Symbols,
    mut expansions: Vec<Expansions>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    expansions.iter_mut().for_each(|uses| uses.reverse());
    let mut is_on_path = vec![false; expansions.len()];
    for root in symbols.ids() {
        let mut path = vec![root];
        while let Some(&user) = path.last() {
            is_on_path[user.index()] = true;
            match expansions[user.index()].pop() {
                Some((used, span)) if is_on_path[used.index()] => {
                    report(diagnostics, explain::recursive_inline(symbols.name(used), span));
                }
                Some((used, _)) => path.push(used),
                None => {
                    is_on_path[user.index()] = false;
                    path.pop();
                }
            }
        }
    }
}

struct Checker<'a, 'b> {
    context: Context<'a>,
    stacks: &'b mut Stacks,
    /// `None` after an error.
    stack: Option<Stack>,
    expansions: Expansions,
    diagnostics: &'b mut Vec<Diagnostic>,
}

impl<'a> Checker<'a, '_> {
    fn function(&mut self) {
        let function = self.context.function;
        for (index, (_, name)) in function.parameters.iter().enumerate() {
            let first = self.context.parameters[name.text.as_str()];
            if first != index {
                self.fail(explain::duplicate(name, &function.parameters[first].1));
            }
        }
        self.terms(&function.body);
        if let (Some(stack), Some(result)) = (self.stack, function.result)
            && self.stacks.top(stack, 1) != [result]
        {
            self.fail(self.found(stack).wrong_result(result));
        }
    }

    fn terms(&mut self, terms: &[Term]) {
        for &Term { ref kind, span } in terms {
            match kind {
                TermKind::Literal(kind, _) => self.push(*kind),
                TermKind::String(_) => self.push(Type::Ptr),
                TermKind::Word(name) => self.word(name, span),
                TermKind::Syscall(count) => self.syscall(*count as usize, span),
                TermKind::Reff(name) => self.reff(name),
                TermKind::Debug => self.debug(span),
                TermKind::If(arms) => self.if_chain(arms),
                TermKind::While { condition, body } => self.while_loop(condition, body, span),
            }
        }
    }

    fn word(&mut self, name: &str, span: Span) {
        match self.resolve(name, span) {
            None => {}
            Some(Word::Parameter(_, kind)) => self.push(kind),
            Some(Word::Constant(_)) => self.push(Type::Int),
            Some(Word::Buffer { .. }) => self.push(Type::Ptr),
            Some(Word::Primitive(primitive)) => self.step(
                |stacks, stack| {
                    let mut effects = primitive.effects.iter();
                    effects.find_map(|Effect(takes, gives)| apply(stacks, stack, takes, gives))
                },
                |found| found.unfit_for_primitive(primitive, span),
            ),
            Some(Word::Function(id, function)) => {
                if function.is_inline && self.context.function.is_inline {
                    self.expansions.push((id, span));
                }
                let parameters = function.parameters.iter();
                let takes: Vec<Slot> = parameters.map(|&(kind, _)| Slot::Is(kind)).collect();
                let gives = function.result.map(Slot::Is);
                self.step(
                    |stacks, stack| apply(stacks, stack, &takes, gives.as_slice()),
                    |found| found.unfit_for_call(name, function, span),
                );
            }
        }
    }

    fn syscall(&mut self, arguments: usize, span: Span) {
        let takes: Vec<Slot> = (0..=arguments).map(Slot::Any).collect();
        self.step(
            |stacks, stack| apply(stacks, stack, &takes, &[Slot::Is(Type::Int)]),
            |found| found.unfit_for_syscall(arguments, span),
        );
    }

    fn reff(&mut self, Name { text, span }: &Name) {
        match self.resolve(text, *span) {
            None | Some(Word::Function(..)) => self.push(Type::Ptr),
            Some(_) => {
                let message = format!("`reff` needs a function, and `{text}` is not one");
                self.fail(Diagnostic::error(*span, message));
            }
        }
    }

    fn debug(&mut self, span: Span) {
        if let Some(stack) = self.stack {
            let message = format!("the stack holds {}", self.stacks.show(stack));
            self.diagnostics.push(Diagnostic::new(Severity::Note, span, message));
        }
    }

    fn if_chain(&mut self, arms: &[Arm]) {
        self.step(
            |stacks, stack| apply(stacks, stack, &[Slot::Is(Type::Bool)], &[]),
            |found| found.unfit_for_if(arms[0].keyword),
        );
        let before = self.stack;
        let has_else = matches!(arms.last(), Some(Arm { guard: Guard::Else, .. }));
        // What each arm must leave. With an `else`, the first arm decides.
        let mut after = before.filter(|_| !has_else);
        for arm in arms {
            self.stack = self.stack.and(before);
            if let Guard::Elif(condition) = &arm.guard {
                self.condition(condition, "elif", arm.keyword);
            }
            self.terms(&arm.body);
            after = after.or(self.stack);
            self.require(after, |found, expected| match has_else {
                true => found.unlike_first_arm(expected, &arms[0], arm),
                false => found.unlike_skipped_arm(expected, arm),
            });
        }
    }

    fn while_loop(&mut self, condition: &[Term], body: &[Term], keyword: Span) {
        let before = self.stack;
        self.condition(condition, "while", keyword);
        self.terms(body);
        self.require(before, |found, expected| found.unlike_loop_start(expected, keyword));
    }

    /// Checks that `terms` push one `bool`, and pops it.
    fn condition(&mut self, terms: &[Term], keyword: &str, span: Span) {
        let before = self.stack;
        let expected = before.map(|before| self.stacks.push(before, Type::Bool));
        self.terms(terms);
        self.require(expected, |found, expected| found.not_a_condition(expected, keyword, span));
        self.stack = self.stack.and(before);
    }

    fn resolve(&mut self, name: &str, span: Span) -> Option<Word<'a>> {
        let word = self.context.resolve(name);
        // Looking for a near name reads every name, so it is not done for an error that is dropped.
        if word.is_none() && !is_full(self.diagnostics) {
            self.fail(explain::unknown("word", name, span, self.context.visible_names()));
        }
        word
    }

    fn push(&mut self, kind: Type) {
        self.stack = self.stack.map(|stack| self.stacks.push(stack, kind));
    }

    /// Moves on to the stack that `next` gives, or else reports what `explain` gives.
    fn step(
        &mut self,
        next: impl FnOnce(&mut Stacks, Stack) -> Option<Stack>,
        explain: impl FnOnce(Found) -> Diagnostic,
    ) {
        let Some(stack) = self.stack else { return };
        self.stack = next(self.stacks, stack);
        if self.stack.is_none() {
            self.fail(explain(self.found(stack)));
        }
    }

    fn require(
        &mut self,
        expected: Option<Stack>,
        explain: impl FnOnce(Found, Stack) -> Diagnostic,
    ) {
        if let Some(expected) = expected {
            let next = |_: &mut Stacks, stack| (stack == expected).then_some(stack);
            self.step(next, |found| explain(found, expected));
        }
    }

    fn found(&self, stack: Stack) -> Found<'_> {
        Found { stacks: self.stacks, stack, context: &self.context }
    }

    fn fail(&mut self, error: Diagnostic) {
        self.stack = None;
        report(self.diagnostics, error);
    }
}

/// The stack after `takes` is replaced with `gives`, if `takes` is on top of it.
fn apply(stacks: &mut Stacks, mut stack: Stack, takes: &[Slot], gives: &[Slot]) -> Option<Stack> {
    // `syscall 6` has the most slots of any type.
    let mut bound = [None; 7];
    let mut type_of = |slot: Slot, found: Option<Type>| match slot {
        Slot::Is(kind) => Some(kind),
        Slot::Any(number) => {
            bound[number] = bound[number].or(found);
            bound[number]
        }
    };
    for &slot in takes.iter().rev() {
        let (below, top) = stacks.pop(stack)?;
        stack = (type_of(slot, Some(top))? == top).then_some(below)?;
    }
    gives.iter().try_fold(stack, |stack, &slot| Some(stacks.push(stack, type_of(slot, None)?)))
}
