//! Declaring, reading and assigning a name, wherever its variable lives: in a local, a cell, a
//! capture, a scope object or a global.

use super::Lowerer;
use super::builder::Label;
use crate::builtins::Builtin;
use crate::ir::{Global, GlobalId, LocalId, Op};
use crate::script::ast::{Block, Expression, Name};
use crate::script::resolver::{Binding, Variable, VariableId, advice_for_undeclared};
use crate::script::unit::Origin;
use crate::source::Span;

impl<'a> Lowerer<'a> {
    /// Sets up what the block's scope needs afresh on each entry, and lowers `contents` in it.
    pub(super) fn in_scope(&mut self, block: &Block, contents: impl FnOnce(&mut Self)) {
        let outer_object = self.scope_object;
        let scope = &self.resolution.scopes[block.scope.index()];
        if let Some(object) = scope.object {
            self.load_scope_object(block.span);
            self.code.emit(Op::CallBuiltin(Builtin::NewScope, 1), block.span);
            self.store_in_new_local(object, block.span);
            self.scope_object = Some(object);
        }
        for &id in &scope.variables {
            if self.variable(id).is_early_cell() {
                self.code.emit_all(&[Op::Undefined, Op::NewCell], block.span);
                self.store_in_new_local(id, block.span);
            }
        }
        contents(self);
        self.scope_object = outer_object;
    }

    pub(super) fn declare_parameters(&mut self, parameters: &[Name]) {
        for (index, name) in parameters.iter().enumerate() {
            let argument = LocalId::new(index);
            match self.binding(name).variable {
                Some(id) if !self.variable(id).is_cell() => self.locals[id.index()] = argument,
                _ => {
                    // Moved, so that its old slot keeps nothing alive.
                    let take = [Op::LoadLocal(argument), Op::None, Op::StoreLocal(argument)];
                    self.code.emit_all(&take, name.span);
                    self.initialise(name);
                }
            }
        }
    }

    pub(super) fn declare(&mut self, name: &Name, value: &Expression) {
        self.expression(value);
        self.initialise(name);
    }

    /// `value ->`
    fn initialise(&mut self, name: &Name) {
        let Some(id) = self.binding(name).variable else {
            if self.scope_object.is_none() {
                let global = self.global(name);
                return self.code.emit(Op::StoreGlobal(global), name.span);
            }
            self.load_scope_object_and(name);
            let declare = Op::CallBuiltin(Builtin::Declare, 3);
            return self.code.emit_all(&[Op::Roll(2), declare, Op::Drop], name.span);
        };
        let variable = self.variable(id);
        if variable.declaration != name.id || variable.is_early_cell() {
            return self.store_variable(id, name.span);
        }
        if variable.is_cell() {
            self.code.emit(Op::NewCell, name.span);
        }
        self.store_in_new_local(id, name.span);
    }

    fn store_in_new_local(&mut self, id: VariableId, span: Span) {
        let local = LocalId(self.frame.local_count);
        self.frame.local_count += 1;
        self.locals[id.index()] = local;
        self.code.emit(Op::StoreLocal(local), span);
    }

    /// `-> value`
    pub(super) fn load(&mut self, name: &Name) {
        let (binding, span) = (self.binding(name), name.span);
        let found = self.code.label();
        for (index, &id) in binding.pending.iter().enumerate() {
            self.load_variable(id, span);
            if index + 1 == binding.pending.len() && self.has_no_fallback(name) {
                self.require_defined(name);
                return self.code.place(found, span);
            }
            self.keep_if_defined(found, span);
        }
        if let Some(id) = binding.variable {
            self.load_variable(id, span);
        } else {
            if self.scope_object.is_some() {
                self.load_scope_object_and(name);
                self.code.emit(Op::CallBuiltin(Builtin::Lookup, 2), span);
                self.keep_if_defined(found, span);
            }
            self.load_global(name);
        }
        self.code.place(found, span);
    }

    /// Whether the name means nothing at all unless one of its pending variables is declared.
    fn has_no_fallback(&self, name: &Name) -> bool {
        let global = &self.resolution.globals[name.symbol.index()];
        let may_be_global =
            self.resolution.is_open || global.declaration.is_some() || global.builtin.is_some();
        self.binding(name).variable.is_none() && !may_be_global
    }

    /// `value ->`, or `value -> value` at `found`.
    fn keep_if_defined(&mut self, found: Label, span: Span) {
        self.code.emit_all(&[Op::Pick(0), Op::IsUndefined], span);
        self.code.jump_if(false, found, span);
        self.code.emit(Op::Drop, span);
    }

    /// `value ->`
    pub(super) fn store(&mut self, name: &Name) {
        let (binding, span) = (self.binding(name), name.span);
        let stored = self.code.label();
        for &id in &binding.pending {
            let undeclared = self.code.label();
            self.load_variable(id, span);
            self.code.emit(Op::IsUndefined, span);
            self.code.jump_if(true, undeclared, span);
            self.store_variable(id, span);
            self.code.jump(stored, span);
            self.code.place(undeclared, span);
        }
        if let Some(id) = binding.variable {
            self.store_variable(id, span);
        } else {
            if self.scope_object.is_some() {
                self.store_in_scope_object(name, stored);
            }
            self.store_global(name);
        }
        self.code.place(stored, span);
    }

    /// `value ->` at `stored`, or `value -> value` if no scope object has the name.
    fn store_in_scope_object(&mut self, name: &Name, stored: Label) {
        let absent = self.code.label();
        self.load_scope_object_and(name);
        let assign = Op::CallBuiltin(Builtin::Assign, 3);
        self.code.emit_all(&[Op::Pick(2), assign, self.test()], name.span);
        self.code.jump_if(false, absent, name.span);
        self.code.emit(Op::Drop, name.span);
        self.code.jump(stored, name.span);
        self.code.place(absent, name.span);
    }

    fn load_variable(&mut self, id: VariableId, span: Span) {
        if self.is_running_closure(id) {
            return self.code.emit(Op::Callee, span);
        }
        self.load_home(id, span);
        if self.variable(id).is_cell() {
            self.code.emit(Op::LoadCell, span);
        }
    }

    fn store_variable(&mut self, id: VariableId, span: Span) {
        if self.variable(id).is_cell() {
            self.load_home(id, span);
            self.code.emit_all(&[Op::Roll(1), Op::StoreCell], span);
        } else {
            self.code.emit(Op::StoreLocal(self.locals[id.index()]), span);
        }
    }

    fn is_running_closure(&self, id: VariableId) -> bool {
        let variable = self.variable(id);
        variable.function == Some(self.frame.function) && !variable.is_reassigned
    }

    /// Pushes what a closure captures: the variable's cell if it has one, and else its value.
    pub(super) fn load_home(&mut self, id: VariableId, span: Span) {
        let variable = self.variable(id);
        let op = if variable.owner == self.frame.function {
            Op::LoadLocal(self.locals[id.index()])
        } else if self.is_running_closure(id) && !variable.is_cell() {
            Op::Callee
        } else {
            let captures = &mut self.frame.captures;
            Op::LoadCapture(*self.frame.capture_indexes.entry(id).or_insert_with(|| {
                captures.push(id);
                captures.len() as u32 - 1
            }))
        };
        self.code.emit(op, span);
    }

    /// Pushes the innermost scope object, or `none` for the global scope.
    pub(super) fn load_scope_object(&mut self, span: Span) {
        match self.scope_object {
            Some(object) => self.load_home(object, span),
            None => self.code.emit(Op::None, span),
        }
    }

    fn load_scope_object_and(&mut self, name: &Name) {
        self.load_scope_object(name.span);
        let text = self.string(name.symbol);
        self.code.emit(Op::String(text), name.span);
    }

    fn load_global(&mut self, name: &Name) {
        let op = match self.constant_global(name) {
            Some(builtin) => Op::Builtin(builtin),
            None => Op::LoadGlobal(self.global(name)),
        };
        self.code.emit(op, name.span);
        if self.may_be_undefined_global(name) {
            self.require_defined(name);
        }
    }

    fn store_global(&mut self, name: &Name) {
        if self.may_be_undefined_global(name) {
            self.load_global(name);
            self.code.emit(Op::Drop, name.span);
        }
        let global = self.global(name);
        self.code.emit(Op::StoreGlobal(global), name.span);
    }

    fn may_be_undefined_global(&self, name: &Name) -> bool {
        let is_builtin = self.resolution.globals[name.symbol.index()].builtin.is_some();
        !is_builtin && !self.binding(name).is_declared_global
    }

    fn require_defined(&mut self, name: &Name) {
        let advice = advice_for_undeclared(self.unit, self.resolution, name);
        let text = self.message(self.unit.symbols.name(name.symbol), advice);
        self.code.emit(Op::RequireDefined(text), name.span);
    }

    /// The built-in that `name` is sure to mean.
    pub(super) fn known_builtin(&mut self, name: &Name) -> Option<Builtin> {
        let binding = self.binding(name);
        if binding.variable.is_some() || !binding.pending.is_empty() {
            return None;
        }
        self.constant_global(name)
    }

    /// The built-in that the global of this name holds for good.
    fn constant_global(&mut self, name: &Name) -> Option<Builtin> {
        let global = &self.resolution.globals[name.symbol.index()];
        let may_change =
            self.resolution.is_open || global.is_assigned || global.declaration.is_some();
        let builtin =
            global.builtin.filter(|_| !may_change || self.unit.origin == Origin::Prelude)?;
        self.output.require(builtin);
        Some(builtin)
    }

    fn global(&mut self, name: &Name) -> GlobalId {
        *self.globals[name.symbol.index()].get_or_insert_with(|| {
            // Open globals get their built-ins all at once, and a snippet's are not its own.
            let initial = self.resolution.globals[name.symbol.index()].initial();
            let initial = initial.filter(|_| !self.resolution.is_open);
            initial.inspect(|&builtin| self.output.require(builtin));
            let globals = &mut self.output.program.globals;
            globals.push(Global { name: self.unit.symbols.name(name.symbol).into(), initial });
            GlobalId::new(globals.len() - 1)
        })
    }

    fn binding(&self, name: &Name) -> &'a Binding {
        &self.resolution.bindings[name.id.index()]
    }

    fn variable(&self, id: VariableId) -> &'a Variable {
        &self.resolution.variables[id.index()]
    }
}
