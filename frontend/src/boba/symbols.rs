//! The global names of a program, with the value of each constant and the size of each buffer.
//!
//! Needs the declarations of all files. Reports duplicates and bad amounts; an amount that is in
//! error counts as zero, so that its uses can still be checked.

use alloc::collections::btree_map::Entry;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::cmp::Reverse;

use super::ast::{Amount, Declaration, DeclarationKind, Function, Name};
use super::errors::{is_full, report};
use super::explain;
use super::imports::Scope;
use super::primitive::{self, Primitive};
use super::types::Type;
use crate::diagnostic::Diagnostic;
use crate::index_type;

/// All buffers together, so that 32 bits reach every one of them.
const MAX_BUFFER_BYTES: i64 = 1_500_000_000;

index_type! {
    /// The position of a declaration among those of the program.
    SymbolId;
}

pub struct Symbols<'a> {
    declarations: &'a [(Scope, Declaration)],
    /// One table for each [`Scope`].
    tables: [BTreeMap<&'a str, SymbolId>; 3],
    /// For each constant and buffer, once it is known.
    amounts: Vec<Option<i64>>,
}

/// A function with the names that its body can use.
pub struct Context<'a> {
    pub symbols: &'a Symbols<'a>,
    pub name: &'a Name,
    pub function: &'a Function,
    scope: Scope,
    /// The position of the first parameter of each name.
    pub parameters: BTreeMap<&'a str, usize>,
}

/// What a word means.
#[derive(Clone, Copy)]
pub enum Word<'a> {
    Parameter(usize, Type),
    Function(SymbolId, &'a Function),
    Constant(i64),
    Buffer { id: SymbolId, size: i64 },
    Primitive(&'static Primitive),
}

pub fn declare<'a>(
    declarations: &'a [(Scope, Declaration)],
    diagnostics: &mut Vec<Diagnostic>,
) -> Symbols<'a> {
    let amounts = vec![None; declarations.len()];
    let mut symbols = Symbols { declarations, tables: Default::default(), amounts };
    for (index, (scope, Declaration { name, .. })) in declarations.iter().enumerate() {
        match symbols.tables[*scope as usize].entry(&name.text) {
            Entry::Vacant(entry) => drop(entry.insert(SymbolId::new(index))),
            Entry::Occupied(first) => {
                let first = &declarations[first.get().index()].1.name;
                report(diagnostics, explain::duplicate(name, first));
            }
        }
    }
    // The library's buffers count first, so that one of the program's is blamed for any excess.
    let mut library_first: Vec<_> = symbols.ids().zip(declarations).collect();
    library_first.sort_by_key(|(_, (scope, _))| Reverse(*scope));
    let mut buffer_bytes = 0;
    for (id, (_, Declaration { name, kind })) in library_first {
        let amount = symbols.evaluate(id, diagnostics);
        if !matches!(kind, DeclarationKind::Buffer(_)) {
            continue;
        }
        if (0..=MAX_BUFFER_BYTES - buffer_bytes).contains(&amount) {
            buffer_bytes += amount;
            continue;
        }
        let message = format!("the buffer `{}` cannot have the size {amount}", name.text);
        let error = Diagnostic::error(name.span, message);
        let limit =
            format!("note: all buffers, with the library's, may take {MAX_BUFFER_BYTES} bytes");
        let too_large = |error: Diagnostic| error.with_note(limit).with_help("use `malloc`");
        report(diagnostics, if amount < 0 { error } else { too_large(error) });
    }
    symbols
}

impl<'a> Symbols<'a> {
    pub fn ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.declarations.len()).map(SymbolId::new)
    }

    pub fn name(&self, id: SymbolId) -> &'a Name {
        &self.declarations[id.index()].1.name
    }

    pub fn find(&self, name: &str, scope: Scope) -> Option<SymbolId> {
        self.tables[scope as usize..].iter().find_map(|table| table.get(name).copied())
    }

    /// `None` if `id` is not a function.
    pub fn context(&'a self, id: SymbolId) -> Option<Context<'a>> {
        let (scope, Declaration { name, kind }) = &self.declarations[id.index()];
        let DeclarationKind::Function(function) = kind else { return None };
        let positions = function.parameters.iter().enumerate().rev();
        let parameters = positions.map(|(index, (_, name))| (name.text.as_str(), index)).collect();
        Some(Context { symbols: self, name, function, scope: *scope, parameters })
    }

    /// The names worth suggesting: those that the library keeps to itself start with `_`.
    fn visible_names(&self, scope: Scope) -> impl Iterator<Item = &'a str> {
        let names = self.tables[scope as usize..].iter().flat_map(BTreeMap::keys);
        names.copied().filter(|name| !name.starts_with('_'))
    }

    /// Follows a chain of constants to its literal, and remembers the answer all along it.
    fn evaluate(&mut self, id: SymbolId, diagnostics: &mut Vec<Diagnostic>) -> i64 {
        let mut chain = BTreeSet::new();
        let mut link = id;
        let value = loop {
            let (scope, declaration) = &self.declarations[link.index()];
            if let Some(known) = self.amounts[link.index()] {
                break known;
            }
            chain.insert(link);
            let (DeclarationKind::Constant(amount) | DeclarationKind::Buffer(amount)) =
                &declaration.kind
            else {
                break 0;
            };
            let name = match amount {
                Amount::Literal(value) => break *value,
                Amount::Constant(name) => name,
            };
            match self.constant(name, *scope, diagnostics) {
                Some(next) if chain.contains(&next) => {
                    let message = format!("the constant `{}` depends on itself", name.text);
                    report(diagnostics, Diagnostic::error(name.span, message));
                    break 0;
                }
                Some(next) => link = next,
                None => break 0,
            }
        };
        chain.into_iter().for_each(|link| self.amounts[link.index()] = Some(value));
        value
    }

    fn constant(
        &self,
        name: &Name,
        scope: Scope,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<SymbolId> {
        let error = match self.find(&name.text, scope) {
            Some(id) => match self.declarations[id.index()].1.kind {
                DeclarationKind::Constant(_) => return Some(id),
                _ => Diagnostic::error(name.span, format!("`{}` is not a constant", name.text))
                    .with_related(self.name(id).span, "declared here"),
            },
            None if is_full(diagnostics) => return None,
            None => explain::unknown("constant", &name.text, name.span, self.visible_names(scope)),
        };
        report(diagnostics, error);
        None
    }
}

impl<'a> Context<'a> {
    pub fn resolve(&self, name: &str) -> Option<Word<'a>> {
        if let Some(&index) = self.parameters.get(name) {
            return Some(Word::Parameter(index, self.function.parameters[index].0));
        }
        let Some(id) = self.symbols.find(name, self.scope) else {
            return primitive::named(name).map(Word::Primitive);
        };
        let amount = self.symbols.amounts[id.index()].unwrap_or_default();
        Some(match &self.symbols.declarations[id.index()].1.kind {
            DeclarationKind::Function(function) => Word::Function(id, function),
            DeclarationKind::Constant(_) => Word::Constant(amount),
            DeclarationKind::Buffer(_) => Word::Buffer { id, size: amount },
        })
    }

    pub fn visible_names(&self) -> impl Iterator<Item = &'a str> {
        let primitives = primitive::PRIMITIVES.iter().map(|primitive| primitive.name);
        let globals = self.symbols.visible_names(self.scope);
        self.parameters.keys().copied().chain(globals).chain(primitives)
    }
}
