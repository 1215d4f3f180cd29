//! Constants and static data. Code asks for what it needs, and only that is written.

use std::collections::BTreeSet;
use std::mem::offset_of;

use bob_frontend::builtins::Builtin;
use bob_frontend::ir::Data;
use bob_runtime::abi::{self, GlobalVariable};
use bob_runtime::layout::{self, BYTE_STRING_STRIDE, Closure, Code, Header, Kind, Shape, Str};
use rustc_hash::FxHashMap;

use super::table::Table;
use super::text_pool::TextPool;
use crate::backend::fasm::{Writer, record};
use crate::backend::machine::convention::OVERFLOW_BUFFER;
use crate::backend::x86::{Label, Place, Size, Word, qword};
use crate::ssa::*;

pub const GLOBALS: Table = Table::named("globals", "global_count");
pub const SHAPES: Table = Table::named("shapes", "shape_count");
const TEXTS: Label = Label::Named("texts");

pub struct Statics<'a> {
    module: &'a Module,
    pool: Vec<Word>,
    pool_indices: FxHashMap<Word, usize>,
    strings: BTreeSet<StringId>,
    closures: BTreeSet<FunctionId>,
    builtins: BTreeSet<Builtin>,
    symbols: BTreeSet<Symbol>,
    texts: TextPool,
    /// The label and size of each area that starts as zeros.
    zeroed: Vec<(Label, u64)>,
}

impl<'a> Statics<'a> {
    pub fn new(module: &'a Module) -> Self {
        let (pool, pool_indices, strings, closures, builtins, symbols, texts, zeroed) =
            Default::default();
        Statics { module, pool, pool_indices, strings, closures, builtins, symbols, texts, zeroed }
    }

    pub fn word(&mut self, constant: Constant, repr: Repr) -> Word {
        let address: Word = match constant {
            Constant::Bits(bits) => return bits.into(),
            Constant::Address(symbol) => self.symbol(symbol).into(),
            Constant::String(string) => self.string(string),
            Constant::Closure(function) => {
                self.closures.insert(function);
                self.symbols.insert(Symbol::Code(function));
                Label::Closure(function).into()
            }
            Constant::Builtin(builtin) => {
                self.builtins.insert(builtin);
                Label::BuiltinClosure(builtin).into()
            }
        };
        match constant.object_kind() {
            Some(kind) if repr == Repr::Boxed => address + kind.tag(),
            _ => address,
        }
    }

    /// Memory that holds `word`.
    pub fn pool(&mut self, word: impl Into<Word>) -> Place {
        qword(Label::Pooled(*self.pool_indices.entry(word.into()).or_insert_with_key(|&word| {
            self.pool.push(word);
            self.pool.len() - 1
        })))
    }

    /// Asks for an area of zeros.
    pub fn reserve(&mut self, label: Label, bytes: u64) {
        self.zeroed.push((label, bytes));
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Label {
        self.symbols.insert(symbol);
        Label::Symbol(symbol)
    }

    fn string(&mut self, string: StringId) -> Word {
        if let [byte] = self.module.strings[string.index()][..] {
            return Label::Symbol(Symbol::ByteStrings) + usize::from(byte) * BYTE_STRING_STRIDE;
        }
        self.strings.insert(string);
        Label::String(string).into()
    }

    fn text(&mut self, text: &[u8]) -> Word {
        TEXTS + self.texts.add(text)
    }

    pub fn write_pool(&self, out: &mut Writer) {
        out.align(8);
        for (index, &word) in self.pool.iter().enumerate() {
            out.place(Label::Pooled(index));
            out.data(Size::Qword, [word]);
        }
    }

    /// Writes what may change. Gives the label and size of each area that starts as zeros.
    pub fn write_data(mut self, out: &mut Writer) -> Vec<(Label, u64)> {
        if self.module.dialect.is_some() {
            self.write_beliefs(out);
            self.write_globals(out);
            self.write_shapes(out);
            self.write_objects(out);
        }
        for symbol in self.symbols.clone() {
            self.write_symbol(out, symbol);
        }
        out.attach(TEXTS, self.texts.bytes);

        let live = self.module.functions.iter().filter(|function| function.is_live());
        let most_params = live.map(|function| function.params().len()).max().unwrap_or(0);
        // First, so that a program which overruns a buffer does not change arguments.
        self.zeroed.insert(0, (OVERFLOW_BUFFER, 8 * most_params as u64));
        self.zeroed
    }

    /// The lists of each follow it.
    fn write_beliefs(&mut self, out: &mut Writer) {
        out.align(8);
        for symbol in self.symbols.clone() {
            let Symbol::Belief(id) = symbol else { continue };
            let belief = &self.module.beliefs[id];
            let (description, label) = (belief.to_string(), Label::Symbol(symbol));
            out.place(label);
            record!(out, abi::Belief {
                description.bytes: self.text(description.as_bytes()),
                description.length: description.len(),
                low: belief.bounds[0],
                high: belief.bounds[1],
                shapes.items: label + size_of::<abi::Belief>(),
                shapes.length: belief.shapes.len(),
                functions.items: label + (size_of::<abi::Belief>() + 8 * belief.shapes.len()),
                functions.length: belief.functions.len(),
                sorts: belief.sorts(),
            });
            out.data(Size::Qword, belief.shapes.iter().map(|shape| shape.index()));
            out.data(Size::Qword, belief.functions.iter().map(|&it| self.symbol(Symbol::Code(it))));
        }
    }

    fn write_globals(&mut self, out: &mut Writer) {
        let module = self.module;
        let is_used = |id| module.has_open_globals || self.symbols.contains(&Symbol::Global(id));
        let mut used: Vec<_> =
            (0..).map(GlobalId).zip(&module.globals).filter(|&(id, _)| is_used(id)).collect();
        for &(id, global) in &used {
            out.place(Label::Symbol(Symbol::Global(id)));
            let initial = global.initial.map_or(Word::ZERO, |it| self.word(it, global.repr));
            out.data(Size::Qword, [initial]);
        }
        used.retain(|(_, global)| global.kinds.is_counted());
        GLOBALS.begin(out, used.len());
        for (id, global) in used {
            record!(out, GlobalVariable {
                name.bytes: self.text(global.name.as_bytes()),
                name.length: global.name.len(),
                address: Label::Symbol(Symbol::Global(id)),
                tag: if let Repr::Pointer(kind) = global.repr { kind.tag() } else { 0 },
            });
        }
    }

    fn write_shapes(&mut self, out: &mut Writer) {
        let shapes = &self.module.shapes;
        for (index, keys) in shapes.iter().enumerate() {
            out.place(Label::Keys(index));
            out.data(Size::Qword, keys.iter().map(|&key| self.string(key)));
        }
        SHAPES.begin(out, shapes.iter().len());
        for (index, shape_keys) in shapes.iter().enumerate() {
            record!(out, Shape { keys: Label::Keys(index), length: shape_keys.len() });
        }
    }

    /// These are writable because code that does not know them to be static counts them.
    fn write_objects(&mut self, out: &mut Writer) {
        let header = |kind| Header::new(kind, Header::STATIC, 0).bits();
        let write_closure = |out: &mut Writer, label, code: Label| {
            out.place(label);
            record!(out, Closure { header: header(Kind::Function), code: code });
        };
        for string in std::mem::take(&mut self.strings) {
            let text = &self.module.strings[string.index()];
            out.place(Label::String(string));
            record!(
                out,
                Str {
                    header: header(Kind::String),
                    length: text.len(),
                    hash: 0,
                    bytes: self.text(text),
                }
            );
        }
        for &function in &self.closures {
            write_closure(out, Label::Closure(function), Label::Symbol(Symbol::Code(function)));
        }
        for builtin in std::mem::take(&mut self.builtins) {
            write_closure(out, Label::BuiltinClosure(builtin), Label::BuiltinCode(builtin));
            let body = self.module.library.get(&builtin);
            out.place(Label::BuiltinCode(builtin));
            record!(out, Code {
                entry: body.map_or(Word::ZERO, |&it| self.generic_entry(it)),
                name.bytes: self.text(builtin.name().as_bytes()),
                name.length: builtin.name().len(),
                arity: Code::BUILTIN_ARITY,
                builtin: builtin as u8,
            });
        }
    }

    fn generic_entry(&self, function: FunctionId) -> Word {
        let adapter =
            self.module[function].declaration.adapter.filter(|&it| self.module[it].is_live());
        adapter.map_or(Word::ZERO, |adapter| Label::function(adapter).into())
    }

    fn write_symbol(&mut self, out: &mut Writer, symbol: Symbol) {
        let (module, label) = (self.module, Label::Symbol(symbol));
        match symbol {
            Symbol::Data(data) => match &module.data[data.index()] {
                Data::Zeroed(bytes) => self.reserve(label, *bytes),
                Data::Bytes(bytes) => {
                    out.place(label);
                    out.bytes(bytes);
                }
            },
            Symbol::Code(function) => {
                let declaration = &module[function].declaration;
                out.place(label);
                record!(out, Code {
                    entry: self.generic_entry(function),
                    name.bytes: self.text(declaration.name.as_bytes()),
                    name.length: declaration.name.len(),
                    arity: declaration.arity,
                    capture_count: declaration.capture_count,
                });
            }
            Symbol::KeySlots(key) => {
                let first = offset_of!(layout::Dict, slots) / 8;
                let word = |keys: &[StringId]| {
                    keys.iter().position(|&it| it == key).map_or(0, |at| (first + at) as u8)
                };
                let words: Vec<u8> = module.shapes.iter().map(word).collect();
                out.define(label, self.text(&words));
            }
            Symbol::Function(_) | Symbol::Global(_) | Symbol::ByteStrings | Symbol::Belief(_) => {}
        }
    }
}
