//! Lowers a resolved syntax tree to the stack IR.
//!
//! It needs a tree without errors. It guarantees that every block is reachable and every loop has
//! one entry, that conditions are branches and not values, and that a `LoadGlobal` gives
//! `undefined` only if `RequireDefined` comes straight after it.

mod builder;
mod calls;
mod expressions;
mod statements;
mod variables;

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use builder::{Builder, Label};
use hashbrown::HashMap;

use super::ast::{self, Block, ExpressionKind, ScopeId, Statement};
use super::interner::{Interner, Symbol};
use super::resolver::{Resolution, VariableId};
use super::unit::{Origin, Unit};
use crate::builtins::{Builtin, Does};
use crate::ir::{
    Dialect, Exit, Function, FunctionId, Global, GlobalId, LocalId, Op, Program, StringId, Truth,
    Type,
};
use crate::source::Span;

/// The program so far. The prelude is lowered into the same one as the script.
#[derive(Default)]
pub struct Output {
    program: Program,
    strings: Interner<u8>,
    key_lists: Interner<StringId>,
    /// The library built-ins that the script needs.
    library: Vec<Builtin>,
}

impl Output {
    pub fn of_script(unit: &Unit, script: &Block, resolution: &Resolution) -> Output {
        let mut output = Output::default();
        output.program.dialect = Some(unit.dialect);
        output.program.has_open_globals = resolution.is_open && unit.origin == Origin::Program;
        let mut lowerer = Lowerer::new(unit, resolution, &mut output, script.scope);
        lowerer.script(script);
        output
    }

    /// Gives every built-in a global, for code compiled later to find.
    pub fn open_globals(&mut self, dialect: Dialect) {
        self.program.has_open_globals = true;
        for builtin in Builtin::visible_in(dialect) {
            let (name, initial) = (builtin.name(), Some(builtin));
            match self.program.globals.iter_mut().find(|global| global.name == name) {
                Some(global) => global.initial = initial,
                None => self.program.globals.push(Global { name: name.into(), initial }),
            }
            self.require(builtin);
        }
    }

    pub fn needs_prelude(&self) -> bool {
        !self.library.is_empty()
    }

    /// Lowers those functions of the prelude that the script needs. None of them needs another.
    pub fn add_prelude(&mut self, unit: &Unit, prelude: &Block, resolution: &Resolution) {
        let mut lowerer = Lowerer::new(unit, resolution, self, prelude.scope);
        for statement in &prelude.statements {
            if let Statement::Declare(name, value) = statement
                && let ExpressionKind::Function(function) = &value.kind
                && let name = unit.symbols.name(name.symbol)
                && let Some(&builtin) = lowerer.output.library.iter().find(|b| b.name() == name)
            {
                let (id, _) = lowerer.function(function);
                lowerer.output.program.functions[id.index()].implements = Some(builtin);
            }
        }
    }

    pub fn finish(self) -> Program {
        Program { strings: self.strings.items, key_lists: self.key_lists.items, ..self.program }
    }

    fn require(&mut self, builtin: Builtin) {
        if builtin.signature().does == Does::Library && !self.library.contains(&builtin) {
            self.library.push(builtin);
        }
    }
}

/// What belongs to the function being lowered.
#[derive(Default)]
struct Frame {
    function: ScopeId,
    local_count: u32,
    captures: Vec<VariableId>,
    capture_indexes: HashMap<VariableId, u32>,
    /// Where `break` and `continue` go, innermost last.
    loops: Vec<(Label, Label)>,
}

struct Lowerer<'a> {
    unit: &'a Unit<'a>,
    resolution: &'a Resolution,
    output: &'a mut Output,
    code: Builder,
    frame: Frame,
    /// By variable: its place in the frame of its owner.
    locals: Vec<LocalId>,
    /// By symbol.
    globals: Vec<Option<GlobalId>>,
    /// The variable that holds the innermost scope object.
    scope_object: Option<VariableId>,
}

impl<'a> Lowerer<'a> {
    fn new(
        unit: &'a Unit,
        resolution: &'a Resolution,
        output: &'a mut Output,
        top: ScopeId,
    ) -> Self {
        Lowerer {
            unit,
            resolution,
            output,
            code: Builder::default(),
            frame: Frame { function: top, ..Frame::default() },
            locals: vec![LocalId(0); resolution.variables.len()],
            globals: vec![None; resolution.globals.len()],
            scope_object: resolution.scopes[top.index()].object,
        }
    }

    /// A snippet takes the scope it runs in, and gives the value of its last expression.
    fn script(&mut self, script: &Block) {
        let is_snippet = matches!(self.unit.origin, Origin::Snippet(_));
        self.frame.local_count = is_snippet.into();
        match &script.statements[..] {
            [rest @ .., Statement::Expression(last)] if is_snippet => {
                self.statements(rest);
                self.expression(last);
                self.code.exit(Exit::Return, last.span);
            }
            all => self.statements(all),
        }
        self.output.program.entry = self.finish_function("", script.span, is_snippet.into());
    }

    /// Gives the function and the variables that its closures must capture.
    fn function(&mut self, function: &ast::Function) -> (FunctionId, Vec<VariableId>) {
        let ast::Function { name, parameters, body, span } = function;
        let local_count = parameters.len() as u32;
        let frame = Frame { function: body.scope, local_count, ..Frame::default() };
        let outer_frame = core::mem::replace(&mut self.frame, frame);
        let outer_code = core::mem::take(&mut self.code);
        self.in_scope(body, |lowerer| {
            lowerer.declare_parameters(parameters);
            match lowerer.unit.dialect {
                Dialect::Bob => lowerer.statements(&body.statements),
                Dialect::Koby => lowerer.return_last(&body.statements),
            }
        });
        let name = name.map_or("", |name| self.unit.symbols.name(name));
        let id = self.finish_function(name, *span, local_count);
        self.code = outer_code;
        (id, core::mem::replace(&mut self.frame, outer_frame).captures)
    }

    fn finish_function(&mut self, name: &str, span: Span, parameter_count: u32) -> FunctionId {
        self.code.emit(Op::None, span);
        self.code.exit(Exit::Return, span);
        let functions = &mut self.output.program.functions;
        functions.push(Function {
            name: String::from(name),
            span,
            parameter_count,
            locals: vec![Type::Value; self.frame.local_count as usize],
            result: Some(Type::Value),
            capture_count: self.frame.captures.len() as u32,
            blocks: core::mem::take(&mut self.code).finish(),
            ..Function::default()
        });
        FunctionId::new(functions.len() - 1)
    }

    fn string(&mut self, symbol: Symbol) -> StringId {
        StringId(self.output.strings.intern(self.unit.symbols.bytes(symbol)))
    }

    /// The string for a runtime error, with any advice as its second line.
    fn message(&mut self, text: &str, advice: Option<String>) -> StringId {
        StringId(match advice {
            Some(advice) => self.output.strings.intern([text, &advice].join("\n").as_bytes()),
            None => self.output.strings.intern(text.as_bytes()),
        })
    }

    fn test(&self) -> Op {
        Op::Test(match self.unit.dialect {
            Dialect::Bob => Truth::Loose,
            Dialect::Koby => Truth::Strict,
        })
    }
}
