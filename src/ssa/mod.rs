//! The optimiser's IR: static single assignment, with block parameters in place of phis.
//!
//! Between passes every function is in *normal form*, which [`verify`] checks:
//!
//! - Every block is reachable, and they stand in reverse postorder with each loop contiguous.
//! - Control flow is reducible, and nothing jumps to the entry block.
//! - A branch's targets have no parameters and no other predecessor, so every edge has a block
//!   that code can be put in.
//!
//! Constants are values that belong to no block, and so are available everywhere. What is true only
//! after a test is a value too: see [`proofs`].

mod beliefs;
mod build;
pub mod call_graph;
pub mod cfg;
mod emit;
mod function;
mod kinds;
mod op;
mod proofs;
mod regions;
mod runtime_call;
mod text;
mod verify;

use std::ops::{Index, IndexMut};

pub use beliefs::{Belief, Beliefs};
use bob_frontend::builtins::Builtin;
use bob_frontend::index_type;
pub use bob_frontend::ir::{BlockId, DataId, FunctionId, GlobalId, StringId};
use bob_frontend::ir::{Data, Dialect};
use bob_frontend::source::Span;
pub use build::build;
pub use emit::{Emitter, Rewrite, Rules, rewrite, rewrite_with};
pub use function::*;
pub use kinds::{Class, Kinds};
pub use op::*;
pub use proofs::{Fact, Origins};
pub use regions::Regions;
pub use runtime_call::Runtime;
use rustc_hash::FxHashMap;
pub use verify::verify;

index_type! {
    /// An index into [`Function::values`].
    Value;
    /// An index into [`Module::sites`].
    SiteId;
    /// An index into [`Shapes`].
    ShapeId;
    /// An index into [`Beliefs`].
    BeliefId;
    /// A mutable slot of one function, on its way to becoming values.
    Variable;
    /// How far the top level has come, in its instructions as they were before any inlining.
    Moment;
}

pub struct Module {
    /// `None` for a program of words alone.
    pub dialect: Option<Dialect>,
    pub functions: Vec<Function>,
    pub entry: FunctionId,
    pub globals: Vec<Global>,
    pub has_open_globals: bool,
    pub may_form_cycles: bool,
    /// The program asserts what the passes believe, and the verifier runs after each.
    pub is_checked: bool,
    pub beliefs: Beliefs,
    /// The function behind each library built-in that the program names.
    pub library: FxHashMap<Builtin, FunctionId>,
    pub strings: Vec<Vec<u8>>,
    pub shapes: Shapes,
    pub data: Vec<Data>,
    pub sites: Sites,
}

pub struct Global {
    pub name: String,
    /// `None` once it is known that nothing sees the global before its declaration.
    pub initial: Option<Constant>,
    pub repr: Repr,
    pub kinds: Kinds,
    /// When the top level stores to it, if that happens once and before any other store.
    pub declared_at: Option<Moment>,
}

impl Global {
    pub fn new(name: String, initial: Constant) -> Global {
        let (initial, repr, kinds) = (Some(initial), Repr::Boxed, Kinds::ALL);
        Global { name, initial, repr, kinds, declared_at: None }
    }

    /// Whether it has been declared whenever this function runs.
    pub fn is_declared_for(&self, function: &Declaration) -> bool {
        self.declared_at.is_some_and(|moment| moment < function.earliest_start)
    }

    /// Whether a load in this function could find what is not of the global's kinds.
    pub fn needs_proof_in(&self, function: &Declaration) -> bool {
        self.initial.is_none() && self.repr.may_be_object() && !self.is_declared_for(function)
    }
}

impl Module {
    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId::new)
    }

    /// The functions that still have a body.
    pub fn live_functions(&mut self) -> impl Iterator<Item = &mut Function> {
        self.functions.iter_mut().filter(|function| function.is_live())
    }

    /// What debuggers and profilers call a function.
    pub fn symbol_name(&self, id: FunctionId) -> String {
        let Declaration { name, is_adapter, .. } = &self[id].declaration;
        let name = match name.as_str() {
            "" if id == self.entry => "top_level",
            "" => "anonymous",
            name => name,
        };
        format!("{name}{}", if *is_adapter { ".adapter" } else { "" })
    }

    /// Changes a function, if it is live, with the rest of the module at hand. Meanwhile the module
    /// has its declaration but not its body.
    pub fn edit(&mut self, id: FunctionId, change: impl FnOnce(&mut Module, &mut Function)) {
        if self[id].is_live() {
            let stand_in = Function::new(self[id].declaration.clone());
            let mut function = std::mem::replace(&mut self[id], stand_in);
            change(self, &mut function);
            self[id] = function;
        }
    }

    /// Never a tail call: a built-in's errors are shown in its caller's frame, however it is written.
    pub fn library_call(&self, builtin: Builtin) -> Op {
        Op::call(self.library[&builtin], false)
    }

    pub fn intern_string(&mut self, text: &[u8]) -> StringId {
        StringId::new(self.strings.iter().position(|other| other == text).unwrap_or_else(|| {
            self.strings.push(text.into());
            self.strings.len() - 1
        }))
    }

    pub fn add_function(&mut self, function: Function) -> FunctionId {
        self.functions.push(function);
        FunctionId::new(self.functions.len() - 1)
    }
}

impl Index<FunctionId> for Module {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }
}

impl IndexMut<FunctionId> for Module {
    fn index_mut(&mut self, id: FunctionId) -> &mut Function {
        &mut self.functions[id.index()]
    }
}

/// A place in the source, as one line of a call stack.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub function: FunctionId,
    pub span: Span,
    /// Call stacks leave this frame out.
    pub is_hidden: bool,
    /// The call that was inlined to bring this code here.
    pub caller: Option<SiteId>,
}

impl Site {
    /// Jumps, for example, stand nowhere in the source.
    pub fn has_place(&self) -> bool {
        self.span != Span::default()
    }
}

/// The first, which is the default, has no place.
pub struct Sites(Vec<Site>);

impl Default for Sites {
    fn default() -> Self {
        let (function, span) = Default::default();
        Sites(vec![Site { function, span, is_hidden: true, caller: None }])
    }
}

impl Sites {
    pub fn add(&mut self, site: Site) -> SiteId {
        self.0.push(site);
        SiteId::new(self.0.len() - 1)
    }

    /// The site and its inlined callers, innermost first.
    pub fn chain(&self, site: SiteId) -> impl Iterator<Item = &Site> {
        std::iter::successors(Some(&self[site]), |site| site.caller.map(|caller| &self[caller]))
    }
}

impl Index<SiteId> for Sites {
    type Output = Site;

    fn index(&self, id: SiteId) -> &Site {
        &self.0[id.index()]
    }
}

/// The key lists that records share. The first is empty and stands for hash tables.
pub struct Shapes {
    keys: Vec<Vec<StringId>>,
    ids: FxHashMap<Vec<StringId>, ShapeId>,
}

impl Default for Shapes {
    fn default() -> Self {
        Shapes { keys: vec![vec![]], ids: [(vec![], Self::TABLE)].into_iter().collect() }
    }
}

impl Shapes {
    pub const TABLE: ShapeId = ShapeId(bob_runtime::layout::Header::TABLE as u32);
    /// Bounds the tables that map a shape to a key's slot.
    const MOST: usize = 4096;

    /// The shape with these keys, unless there are too many shapes or keys.
    pub fn intern(&mut self, keys: &[StringId]) -> Option<ShapeId> {
        if let Some(&shape) = self.ids.get(keys) {
            return Some(shape);
        }
        if self.keys.len() == Self::MOST || keys.len() > bob_frontend::ir::MAX_LITERAL_ITEMS {
            return None;
        }
        let shape = ShapeId::new(self.keys.len());
        self.keys.push(keys.to_vec());
        self.ids.insert(keys.to_vec(), shape);
        Some(shape)
    }

    pub fn slot(&self, shape: ShapeId, key: StringId) -> Option<usize> {
        self[shape].iter().position(|&other| other == key)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[StringId]> {
        self.keys.iter().map(Vec::as_slice)
    }
}

impl Index<ShapeId> for Shapes {
    type Output = [StringId];

    fn index(&self, id: ShapeId) -> &[StringId] {
        &self.keys[id.index()]
    }
}
