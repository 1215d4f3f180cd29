//! The library that the compiler carries: the modules under `lib/`.

use alloc::vec::Vec;

use super::lexer;
use super::token::TokenKind;
use crate::source::FileId;

/// The module that every program imports without saying so.
pub const CORE: &str = "lib.std.core";

const MODULES: [(&str, &str); 9] = [
    (CORE, include_str!("../../../lib/std/core.bb")),
    ("lib.std", include_str!("../../../lib/std.bb")),
    ("lib.std.argparse", include_str!("../../../lib/std/argparse.bb")),
    ("lib.std.dict", include_str!("../../../lib/std/dict.bb")),
    ("lib.std.heap", include_str!("../../../lib/std/heap.bb")),
    ("lib.std.linux", include_str!("../../../lib/std/linux.bb")),
    ("lib.std.list", include_str!("../../../lib/std/list.bb")),
    ("lib.std.math", include_str!("../../../lib/std/math.bb")),
    ("lib.std.textbuffer", include_str!("../../../lib/std/textbuffer.bb")),
];

pub fn modules() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|&(module, _)| module)
}

pub fn source(module: &str) -> Option<&'static str> {
    MODULES.iter().find(|(name, _)| *name == module).map(|&(_, source)| source)
}

/// Whether `text` is the original compiler's `lib/std.bb`, which uses a word private to it.
pub fn is_original(text: &[u8]) -> bool {
    let tokens = lexer::tokenize(text, FileId(0), &mut Vec::new());
    tokens.iter().any(|token| matches!(&token.kind, TokenKind::Name(name) if name == "__get_arg"))
}

/// The module that a program would import to get `word`.
pub fn provider(word: &str) -> Option<&'static str> {
    let declares = |line: &str| {
        let mut words = line.split([' ', ':']);
        matches!(words.next(), Some("to" | "inline" | "const")) && words.next() == Some(word)
    };
    let &(module, _) = MODULES.iter().find(|(_, source)| source.lines().any(declares))?;
    Some(if matches!(module, "lib.std.heap" | "lib.std.linux") { "lib.std" } else { module })
}
