//! Constants and static data. Code asks for what it needs by name, and only that is written.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};
use std::mem::offset_of;

use bob_frontend::builtins::Builtin;
use bob_frontend::ir::Data;
use bob_runtime::abi::GlobalVariable;
use bob_runtime::layout::{self, BYTE_STRING_STRIDE, Closure, Code, Header, Kind, Shape, Str};
use rustc_hash::FxHashMap;

use super::convention::OVERFLOW_BUFFER;
use super::record::{TextPool, record, write_bytes};
use super::{Assembly, elf, put};
use crate::ssa::*;

/// A constant of 64 bits, as an expression that fasm can evaluate.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Word {
    Number(i64),
    /// Always below 2 GiB.
    Address(String),
    /// An address with a tag.
    Tagged(Kind, String),
}

impl Word {
    /// Whether sign-extending 32 bits can give it.
    pub fn is_short(&self) -> bool {
        matches!(*self, Word::Address(_))
            || matches!(*self, Word::Number(it) if i32::try_from(it).is_ok())
    }

    /// Whether zero-extending 32 bits can give it.
    pub fn is_unsigned_short(&self) -> bool {
        matches!(*self, Word::Address(_))
            || matches!(*self, Word::Number(it) if u32::try_from(it).is_ok())
    }
}

impl Display for Word {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Word::Number(number) if self.is_short() => write!(out, "{number}"),
            Word::Number(number) => write!(out, "{number:#x}"),
            Word::Address(label) => out.write_str(label),
            Word::Tagged(kind, label) => write!(out, "{:#x}+{label}", kind.tag()),
        }
    }
}

/// A constant in memory, as an operand.
#[derive(Clone, Copy)]
pub struct Pooled(usize);

impl Display for Pooled {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "qword [const{}]", self.0)
    }
}

/// The prefix keeps a name from being one of fasm's own words.
pub struct FunctionLabel<'a>(pub &'a Module, pub FunctionId);

impl Display for FunctionLabel<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let name = &self.0[self.1].declaration.name;
        let plain = name
            .split(|it: char| !it.is_ascii_alphanumeric() && it != '_')
            .next()
            .unwrap_or_default();
        write!(out, "fn{}_{}", self.1.0, &plain[..plain.len().min(40)])
    }
}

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
    zeroed: Vec<(String, u64)>,
}

impl<'a> Statics<'a> {
    pub fn new(module: &'a Module) -> Self {
        let (pool, pool_indices, strings, closures, builtins, symbols, texts, zeroed) =
            Default::default();
        Statics { module, pool, pool_indices, strings, closures, builtins, symbols, texts, zeroed }
    }

    pub fn word(&mut self, constant: Constant, repr: Repr) -> Word {
        let label = match constant {
            Constant::Bits(bits) => return Word::Number(bits as i64),
            Constant::Address(symbol) => self.symbol(symbol),
            Constant::String(string) => self.string(string),
            Constant::Closure(function) => {
                self.closures.insert(function);
                self.symbols.insert(Symbol::Code(function));
                format!("closure{}", function.0)
            }
            Constant::Builtin(builtin) => {
                self.builtins.insert(builtin);
                format!("builtin{}", builtin as u8)
            }
        };
        match constant.object_kind() {
            Some(kind) if repr == Repr::Boxed => Word::Tagged(kind, label),
            _ => Word::Address(label),
        }
    }

    pub fn pool(&mut self, word: Word) -> Pooled {
        Pooled(*self.pool_indices.entry(word).or_insert_with_key(|word| {
            self.pool.push(word.clone());
            self.pool.len() - 1
        }))
    }

    /// Asks for an area of zeros.
    pub fn reserve(&mut self, label: impl Into<String>, bytes: u64) {
        self.zeroed.push((label.into(), bytes));
    }

    fn string(&mut self, string: StringId) -> String {
        if let [byte] = self.module.strings[string.index()][..] {
            return format!("bob_byte_strings+{}", usize::from(byte) * BYTE_STRING_STRIDE);
        }
        self.strings.insert(string);
        format!("string{}", string.0)
    }

    fn symbol(&mut self, symbol: Symbol) -> String {
        self.symbols.insert(symbol);
        match symbol {
            Symbol::Data(data) => format!("data{}", data.0),
            Symbol::Function(function) => FunctionLabel(self.module, function).to_string(),
            Symbol::Global(global) => format!("global{}", global.0),
            Symbol::Code(function) => format!("code{}", function.0),
            Symbol::KeySlots(key) => format!("slots{}", key.0),
            Symbol::ByteStrings => "bob_byte_strings".into(),
        }
    }

    fn text(&mut self, text: &[u8]) -> String {
        format!("texts+{}", self.texts.add(text))
    }

    /// Ends the code segment with the constants, and writes the whole data segment.
    pub fn write(mut self, out: &mut Assembly) {
        put!(out.text, "\n\talign 8");
        self.pool
            .iter()
            .enumerate()
            .for_each(|(index, word)| put!(out.text, "const{index} dq {word}"));
        elf::begin_data(&mut out.text);
        if self.module.dialect.is_some() {
            self.write_globals(&mut out.text);
            self.write_shapes(&mut out.text);
            self.write_objects(&mut out.text);
        }
        for symbol in self.symbols.clone() {
            self.write_symbol(&mut out.text, symbol);
        }
        out.attach("texts", std::mem::take(&mut self.texts.bytes));

        let live = self.module.functions.iter().filter(|function| function.is_live());
        let most_params = live.map(|function| function.params().len()).max().unwrap_or(0);
        // First, so that a program which overruns a buffer does not change arguments.
        self.zeroed.insert(0, (OVERFLOW_BUFFER.into(), 8 * most_params as u64));
        elf::end_data(&mut out.text, &self.zeroed);
    }

    fn write_globals(&mut self, out: &mut String) {
        let module = self.module;
        let is_used = |id| module.has_open_globals || self.symbols.contains(&Symbol::Global(id));
        let used: Vec<_> =
            (0..).map(GlobalId).zip(&module.globals).filter(|&(id, _)| is_used(id)).collect();
        for (id, global) in &used {
            let initial = global.initial.map_or(Word::Number(0), |it| self.word(it, global.repr));
            put!(out, "global{} dq {initial}", id.0);
        }
        put!(out, "globals:");
        for (id, global) in used.iter().filter(|(_, global)| global.kinds.is_counted()) {
            record!(*out, GlobalVariable {
                name.bytes: self.text(global.name.as_bytes()),
                name.length: global.name.len(),
                address: format_args!("global{}", id.0),
                tag: if let Repr::Pointer(kind) = global.repr { kind.tag() } else { 0 },
            });
        }
        put!(out, "global_count = ($-globals)/{}", size_of::<GlobalVariable>());
    }

    fn write_shapes(&mut self, out: &mut String) {
        for (index, keys) in self.module.shapes.iter().enumerate() {
            put!(out, "keys{index}:");
            keys.iter().for_each(|&key| put!(out, "\tdq {}", self.string(key)));
        }
        put!(out, "shapes:");
        for (index, shape_keys) in self.module.shapes.iter().enumerate() {
            record!(*out, Shape { keys: format_args!("keys{index}"), length: shape_keys.len() });
        }
    }

    /// These are writable because code that does not know them to be static counts them.
    fn write_objects(&mut self, out: &mut String) {
        let header = |kind| Header::new(kind, Header::STATIC, 0).bits();
        for string in std::mem::take(&mut self.strings) {
            let text = &self.module.strings[string.index()];
            put!(out, "string{}:", string.0);
            record!(
                *out,
                Str {
                    header: header(Kind::String),
                    length: text.len(),
                    hash: layout::hash_bytes(text),
                    bytes: self.text(text),
                }
            );
        }
        for function in &self.closures {
            put!(out, "closure{}:", function.0);
            record!(
                *out,
                Closure {
                    header: header(Kind::Function),
                    code: format_args!("code{}", function.0)
                }
            );
        }
        for builtin in std::mem::take(&mut self.builtins) {
            put!(out, "builtin{}:", builtin as u8);
            record!(
                *out,
                Closure {
                    header: header(Kind::Function),
                    code: format_args!("builtin{}.code", builtin as u8)
                }
            );
            put!(out, ".code:");
            record!(*out, Code {
                entry: self.module.library.get(&builtin).map_or("0".into(), |&it| self.generic_entry(it)),
                name.bytes: self.text(builtin.name().as_bytes()),
                name.length: builtin.name().len(),
                arity: Code::BUILTIN_ARITY,
                builtin: builtin as u8,
            });
        }
    }

    fn generic_entry(&self, function: FunctionId) -> String {
        let adapter =
            self.module[function].declaration.adapter.filter(|&it| self.module[it].is_live());
        adapter.map_or("0".into(), |adapter| FunctionLabel(self.module, adapter).to_string())
    }

    fn write_symbol(&mut self, out: &mut String, symbol: Symbol) {
        let (module, label) = (self.module, self.symbol(symbol));
        match symbol {
            Symbol::Data(data) => match &module.data[data.index()] {
                Data::Zeroed(bytes) => self.reserve(label, *bytes),
                Data::Bytes(bytes) => {
                    put!(out, "{label}:");
                    write_bytes(out, bytes);
                }
            },
            Symbol::Code(function) => {
                let declaration = &module[function].declaration;
                put!(out, "{label}:");
                record!(*out, Code {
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
                put!(out, "{label} = {}", self.text(&words));
            }
            Symbol::Function(_) | Symbol::Global(_) | Symbol::ByteStrings => {}
        }
    }
}
