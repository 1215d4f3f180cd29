//! Statements. Each starts and ends with an empty stack.

use super::Lowerer;
use crate::ir::{Exit, Op};
use crate::script::ast::{Assignment, Expression, ExpressionKind, Loop, Statement, Target};

impl Lowerer<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            _ if self.code.is_unreachable => {}
            Statement::Empty => {}
            Statement::Expression(expression) => self.effect(expression),
            Statement::Declare(name, value) => self.declare(name, value),
            Statement::Assign(assignment) => self.assignment(assignment),
            Statement::Block(block) => self.in_scope(block, |l| l.statements(&block.statements)),
            Statement::If { arms, otherwise } => {
                self.choose(arms, otherwise.as_deref(), Self::statement);
            }
            Statement::Loop(repetition) => self.repetition(repetition),
            &Statement::Break(span) | &Statement::Continue(span) => {
                let &(end, next) = self.frame.loops.last().expect("the parser found a loop");
                let is_break = matches!(statement, Statement::Break(_));
                self.code.jump(if is_break { end } else { next }, span);
            }
            Statement::Return(value) => self.return_value(value),
        }
    }

    /// Koby's functions give the value of their last statement. Where that has none, the code
    /// falls through to the function's end.
    pub(super) fn return_last(&mut self, statements: &[Statement]) {
        if let [rest @ .., last] = statements {
            self.statements(rest);
            self.return_result_of(last);
        }
    }

    fn return_result_of(&mut self, statement: &Statement) {
        match statement {
            Statement::Expression(value) => self.return_value(value),
            Statement::Block(block) => self.in_scope(block, |l| l.return_last(&block.statements)),
            Statement::If { arms, otherwise } => {
                self.choose(arms, otherwise.as_deref(), Self::return_result_of);
            }
            _ => self.statement(statement),
        }
    }

    fn return_value(&mut self, value: &Expression) {
        match &value.kind {
            ExpressionKind::Conditional { arms, otherwise } => {
                self.choose(arms, Some(otherwise), Self::return_value);
            }
            ExpressionKind::Postfix(base, suffixes) => self.postfix(base, suffixes, true),
            _ => self.expression(value),
        }
        self.code.exit(Exit::Return, value.span);
    }

    /// An `if` or a `?:`, whose arms are lowered by `arm`.
    pub(super) fn choose<Arm>(
        &mut self,
        arms: &[(Expression, Arm)],
        otherwise: Option<&Arm>,
        arm: fn(&mut Self, &Arm),
    ) {
        let end = self.code.label();
        for (index, (condition, body)) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len() && otherwise.is_none();
            let next = if is_last { end } else { self.code.label() };
            self.continue_if(condition, next);
            arm(self, body);
            if !is_last {
                self.code.jump(end, condition.span);
                self.code.place(next, condition.span);
            }
        }
        otherwise.inspect(|body| arm(self, body));
        self.code.place(end, arms[0].0.span);
    }

    fn repetition(&mut self, repetition: &Loop) {
        let Loop { condition, tests_first, body, step } = repetition;
        let span = condition.span;
        let (end, next) = (self.code.label(), self.code.label());
        let start = self.code.start_loop(span);
        if *tests_first {
            self.continue_if(condition, end);
        }
        self.frame.loops.push((end, next));
        self.statement(body);
        self.frame.loops.pop();
        self.code.place(next, span);
        self.statement(step);
        if !tests_first {
            self.continue_if(condition, end);
        }
        self.code.jump(start, span);
        self.code.place(end, span);
    }

    fn assignment(&mut self, assignment: &Assignment) {
        let Assignment { target, operator, value, span } = assignment;
        self.target_parts(target);
        if operator.is_some() {
            self.load_target(target);
        }
        self.expression(value);
        operator.inspect(|&operator| self.code.emit(Op::Binary(operator), *span));
        self.store_target(target);
    }

    /// `-> parts`: the container and the key of an element, and nothing for a name.
    pub(super) fn target_parts(&mut self, target: &Target) {
        if let Target::Element { container, key, .. } = target {
            self.expression(container);
            self.expression(key);
        }
    }

    /// `parts -> parts value`
    pub(super) fn load_target(&mut self, target: &Target) {
        match target {
            Target::Name(name) => self.load(name),
            Target::Element { span, .. } => {
                self.code.emit_all(&[Op::Pick(1), Op::Pick(1), Op::GetIndex], *span);
            }
        }
    }

    /// `parts value ->`
    pub(super) fn store_target(&mut self, target: &Target) {
        match target {
            Target::Name(name) => self.store(name),
            Target::Element { span, .. } => self.code.emit(Op::SetIndex, *span),
        }
    }
}
