//! The resolver's one pass over the tree, in the order in which the code runs.

use alloc::vec::Vec;
use alloc::{format, vec};

use super::globals::{self, GlobalName, GlobalUse};
use super::{Binding, Call, Callee, Header, Resolution, Usage, Variable, VariableId};
use crate::diagnostic::Diagnostic;
use crate::ir::Dialect;
use crate::script::ast::{
    Block, Expression, ExpressionKind, Name, ScopeId, Script, Statement, Suffix, Target,
};
use crate::script::unit::{Origin, Snippet, Unit};
use crate::source::Span;

pub fn resolve(unit: &mut Unit, script: &Script, is_open: bool) -> Resolution {
    let top = script.body.scope;
    let mut resolver = Resolver {
        result: Resolution {
            is_open,
            bindings: vec![Binding::default(); script.name_count],
            scopes: vec![Default::default(); script.scope_count],
            variables: Vec::new(),
            globals: vec![GlobalName::default(); unit.symbols.count()],
            undefined: Vec::new(),
            calls: Vec::new(),
        },
        innermost: vec![None; unit.symbols.count()],
        progress: Vec::new(),
        global_uses: Vec::new(),
        unit,
        top,
        scope: top,
        function: top,
        statement: 0,
    };
    resolver.script(&script.body);
    let Resolver { mut result, global_uses, .. } = resolver;
    globals::settle(unit, &script.body, &global_uses, &mut result);
    result
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Undeclared,
    /// The walk is inside the function literal that the variable is declared with, which cannot
    /// run until that declaration has.
    InItsFunction,
    Declared,
}

struct Progress {
    state: State,
    /// The next variable outwards that has the same name.
    shadowed: Option<VariableId>,
}

struct Resolver<'a, 'source> {
    unit: &'a mut Unit<'source>,
    result: Resolution,
    /// By symbol: the variable of the innermost open scope that declares it, early or late.
    innermost: Vec<Option<VariableId>>,
    /// By variable.
    progress: Vec<Progress>,
    global_uses: Vec<GlobalUse>,
    top: ScopeId,
    scope: ScopeId,
    function: ScopeId,
    /// The index of the top-level statement that the walk is in.
    statement: usize,
}

impl Resolver<'_, '_> {
    fn script(&mut self, body: &Block) {
        if self.unit.origin == Origin::Snippet(Snippet::InScope) {
            self.add_scope_object();
        }
        for (index, statement) in body.statements.iter().enumerate() {
            self.statement = index;
            if let Statement::Declare(name, value) = statement
                && self.result.scopes[self.top.index()].object.is_none()
            {
                self.add_global(name, value);
            }
            self.statement(statement);
        }
    }

    fn add_global(&mut self, name: &Name, value: &Expression) {
        let global = &mut self.result.globals[name.symbol.index()];
        global.function = match (&value.kind, global.declaration) {
            (ExpressionKind::Function(function), None) => Some(function.body.scope),
            _ => None,
        };
        match &mut global.declaration {
            first @ None => *first = Some((self.statement, name.span)),
            Some(_) if self.unit.origin == Origin::Snippet(Snippet::Repl) => {}
            &mut Some((_, first)) => self.redeclared(name, first),
        }
    }

    fn redeclared(&mut self, name: &Name, first: Span) {
        if self.unit.dialect == Dialect::Koby {
            let text = self.unit.symbols.name(name.symbol);
            self.unit.report(
                Diagnostic::error(name.span, format!("`{text}` is already declared in this scope"))
                    .with_related(first, "first declared here")
                    .with_help("to assign to it, leave out `var`; or choose another name"),
            );
        }
    }

    fn block(&mut self, block: &Block, parameters: &[Name]) {
        let parent = core::mem::replace(&mut self.scope, block.scope);
        let scope = &mut self.result.scopes[block.scope.index()];
        (scope.parent, scope.is_for) = (Some(parent), block.is_for);
        if block.encloses_eval && self.result.is_open {
            self.add_scope_object();
        } else {
            parameters.iter().for_each(|name| self.add_local(name, State::Declared));
            for statement in &block.statements {
                if let Statement::Declare(name, _) = statement {
                    self.add_local(name, State::Undeclared);
                }
            }
        }
        block.statements.iter().for_each(|statement| self.statement(statement));
        for id in &self.result.scopes[block.scope.index()].variables {
            let symbol = self.result.variables[id.index()].symbol;
            self.innermost[symbol.index()] = self.progress[id.index()].shadowed;
        }
        self.scope = parent;
    }

    fn add_variable(&mut self, variable: Variable, progress: Progress) -> VariableId {
        self.progress.push(progress);
        let variables = &mut self.result.variables;
        variables.push(Variable { scope: self.scope, owner: self.function, ..variable });
        VariableId::new(variables.len() - 1)
    }

    fn add_scope_object(&mut self) {
        let progress = Progress { state: State::Declared, shadowed: None };
        let object = self.add_variable(Variable::default(), progress);
        self.result.scopes[self.scope.index()].object = Some(object);
    }

    fn add_local(&mut self, name: &Name, state: State) {
        let &Name { id: declaration, symbol, span } = name;
        let shadowed = self.innermost[symbol.index()];
        let id = match shadowed {
            Some(id) if self.result.variables[id.index()].scope == self.scope => {
                self.result.variables[id.index()].is_reassigned = true;
                self.redeclared(name, self.result.variables[id.index()].span);
                id
            }
            _ => {
                let variable = Variable { symbol, declaration, span, ..Variable::default() };
                let id = self.add_variable(variable, Progress { state, shadowed });
                self.result.scopes[self.scope.index()].variables.push(id);
                id
            }
        };
        self.innermost[symbol.index()] = Some(id);
        self.result.bindings[declaration.index()].variable = Some(id);
    }

    fn declare(&mut self, name: &Name, value: &Expression) {
        let Some(id) = self.result.bindings[name.id.index()].variable else {
            return self.expression(value);
        };
        if let ExpressionKind::Function(function) = &value.kind
            && self.progress[id.index()].state == State::Undeclared
        {
            self.result.variables[id.index()].function = Some(function.body.scope);
            self.progress[id.index()].state = State::InItsFunction;
        }
        self.expression(value);
        self.progress[id.index()].state = State::Declared;
    }

    fn bind(&mut self, name: &Name, usage: Usage) {
        let assigns = usage == Usage::Assigned;
        let binding = &mut self.result.bindings[name.id.index()];
        binding.usage = usage;
        let mut candidate = self.innermost[name.symbol.index()];
        while let Some(id) = candidate {
            let Progress { state, shadowed } = self.progress[id.index()];
            let variable = &mut self.result.variables[id.index()];
            let is_outer = variable.owner != self.function;
            candidate = shadowed;
            if state == State::Undeclared && !is_outer {
                continue;
            }
            variable.is_reassigned |= assigns;
            variable.is_captured |= is_outer;
            variable.is_captured_by_its_function |= state == State::InItsFunction;
            if state != State::Undeclared {
                binding.variable = Some(id);
                return;
            }
            variable.is_ever_pending = true;
            binding.pending.push(id);
        }
        self.result.globals[name.symbol.index()].is_assigned |= assigns;
        self.global_uses.push(GlobalUse {
            name: *name,
            scope: self.scope,
            statement: self.statement,
            is_in_function: self.function != self.top,
        });
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Empty | Statement::Break(_) | Statement::Continue(_) => {}
            Statement::Expression(value) | Statement::Return(value) => self.expression(value),
            Statement::Declare(name, value) => self.declare(name, value),
            Statement::Assign(assignment) => {
                self.target(&assignment.target);
                self.expression(&assignment.value);
            }
            Statement::Block(block) => self.block(block, &[]),
            Statement::If { arms, otherwise } => {
                for (condition, body) in arms {
                    self.expression(condition);
                    self.statement(body);
                }
                otherwise.iter().for_each(|body| self.statement(body));
            }
            Statement::Loop(repetition) => {
                self.expression(&repetition.condition);
                self.statement(&repetition.body);
                self.statement(&repetition.step);
            }
        }
    }

    fn target(&mut self, target: &Target) {
        match target {
            Target::Name(name) => self.bind(name, Usage::Assigned),
            Target::Element { container, key, .. } => {
                self.expression(container);
                self.expression(key);
            }
        }
    }

    fn note_call(&mut self, base: &Expression, &(ref suffix, span): &(Suffix, Span)) {
        let argument_count = match suffix {
            Suffix::Call(arguments) => arguments.len() as u32,
            Suffix::DirectEval(_) => 1,
            Suffix::Index(_) | Suffix::Property(_) => return,
        };
        let callee = match &base.kind {
            &ExpressionKind::Name(name) => {
                self.result.bindings[name.id.index()].usage = Usage::Called;
                Callee::Name(name)
            }
            ExpressionKind::Function(function) => Callee::Literal(function.body.scope),
            _ => return,
        };
        if self.unit.is_warned() {
            self.result.calls.push(Call { callee, argument_count, span });
        }
    }

    fn expressions(&mut self, expressions: &[Expression]) {
        expressions.iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::Nothing | ExpressionKind::Boolean(_) => {}
            ExpressionKind::Number(_) | ExpressionKind::String(_) => {}
            ExpressionKind::Name(name) => self.bind(name, Usage::Read),
            ExpressionKind::Array(all) | ExpressionKind::Logical(_, all) => self.expressions(all),
            ExpressionKind::Dict(entries) => {
                entries.iter().for_each(|(_, value)| self.expression(value));
            }
            ExpressionKind::Function(function) => {
                let (parameter_count, span) = (function.parameters.len() as u32, function.span);
                let header = Header { parameter_count, span };
                self.result.scopes[function.body.scope.index()].header = Some(header);
                let outer = core::mem::replace(&mut self.function, function.body.scope);
                self.block(&function.body, &function.parameters);
                self.function = outer;
            }
            ExpressionKind::Unary(_, operand) => self.expression(operand),
            ExpressionKind::Step { target, .. } => self.target(target),
            ExpressionKind::Binary(first, operations) => {
                self.expression(first);
                operations.iter().for_each(|operation| self.expression(&operation.operand));
            }
            ExpressionKind::Conditional { arms, otherwise } => {
                for (condition, value) in arms {
                    self.expression(condition);
                    self.expression(value);
                }
                self.expression(otherwise);
            }
            ExpressionKind::Postfix(base, suffixes) => {
                self.expression(base);
                self.note_call(base, &suffixes[0]);
                for (suffix, _) in suffixes {
                    match suffix {
                        Suffix::Call(arguments) => self.expressions(arguments),
                        Suffix::DirectEval(inner) | Suffix::Index(inner) => self.expression(inner),
                        Suffix::Property(_) => {}
                    }
                }
            }
            ExpressionKind::Assign(names, value) => {
                names.iter().for_each(|name| self.bind(name, Usage::Assigned));
                self.expression(value);
            }
        }
    }
}
