//! From the text given to `eval` to a function that runs it.

use alloc::vec;
use core::cell::Cell;

use bob_frontend::diagnostic::Outcome;
use bob_frontend::script::{self, Snippet};
use bob_frontend::source::{DecodeError, FileId, MAX_SOURCE_BYTES, SourceFile, Sources};

use super::unit;
use crate::language::error::{self, fail, holding};
use crate::language::program::dialect;
use crate::layout::{Closure, Str, Value};
use crate::memory::heap;
use crate::objects::Ref;
use crate::system::global::Global;

/// Longer texts are not remembered, so that the cache stays small.
const MOST_CACHED_BYTES: u32 = 2 << 10;

#[derive(Clone, Copy)]
struct Compiled {
    code: Ref<Str>,
    kind: Snippet,
    function: Ref<Closure>,
}

/// Recent texts: loops tend to evaluate the same few. Hashes differ from run to run, so a text may
/// be in any slot, lest two that share one make some runs slow.
static CACHE: Global<[Cell<Option<Compiled>>; 64]> = Global([const { Cell::new(None) }; _]);

/// The function takes the scope, which is `none` if it is the global one.
pub fn compile(code: Ref<Str>, scope: Value) -> Ref<Closure> {
    let kind = if scope == Value::NONE { Snippet::Global } else { Snippet::InScope };
    if code.length > MOST_CACHED_BYTES {
        return compile_afresh(code.as_bytes(), kind);
    }
    let (before, rest) = CACHE.split_at(code.hashed() as usize % CACHE.len());
    let mut slot = &rest[0];
    for candidate in rest.iter().chain(before) {
        match candidate.get() {
            Some(it) if it.code.hash == code.hash && it.kind == kind && it.code.equals(code) => {
                return it.function.retain();
            }
            Some(_) => {}
            None => {
                slot = candidate;
                break;
            }
        }
    }
    let function = compile_afresh(code.as_bytes(), kind);
    replace(slot, Some(Compiled { code: code.retain(), kind, function }));
    function.retain()
}

pub fn forget_all() {
    CACHE.iter().for_each(|slot| replace(slot, None));
}

fn replace(slot: &Cell<Option<Compiled>>, new: Option<Compiled>) {
    if let Some(old) = slot.replace(new) {
        old.code.release();
        old.function.release();
    }
}

fn compile_afresh(code: &[u8], kind: Snippet) -> Ref<Closure> {
    // A garbage cycle of a few small objects may be holding a whole unit.
    heap::collect_if_due(0);
    let decoded = match code.len() {
        ..=MAX_SOURCE_BYTES => SourceFile::decode("<eval>".into(), code.to_vec()),
        _ => Err(DecodeError::TooLarge),
    };
    let file = decoded.unwrap_or_else(|error| fail!("eval cannot read its text: {error}"));
    let Outcome { product, diagnostics } =
        script::compile_snippet(&file, FileId(0), dialect(), kind);
    let Some(snippet) = product else {
        holding((diagnostics, file), |(diagnostics, file)| {
            error::raise_diagnostic(&diagnostics[0], file)
        })
    };
    unit::load(snippet, Sources { files: vec![file] }, "eval")
}
