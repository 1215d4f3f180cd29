//! How labels are spelt.
//!
//! One dot makes a name local to the last name that has none. Two dots make it global without
//! ending that scope.

use std::fmt::Write;

use crate::backend::x86::Label;
use crate::ssa::{FunctionId, Module, Symbol};

const LONGEST_NAME: usize = 40;

pub fn write(out: &mut String, label: Label, module: &Module) {
    match label {
        Label::Named(name) => out.write_str(name),
        Label::Symbol(symbol) => match symbol {
            Symbol::Function(id) => write!(out, "fn{}_{}", id.0, plain_name(module, id)),
            Symbol::Data(data) => write!(out, "data{}", data.0),
            Symbol::Global(global) => write!(out, "global{}", global.0),
            Symbol::Code(function) => write!(out, "code{}", function.0),
            Symbol::KeySlots(key) => write!(out, "slots{}", key.0),
            Symbol::Belief(belief) => write!(out, "belief{}", belief.0),
            Symbol::ByteStrings => out.write_str("bob_byte_strings"),
        },
        Label::Runtime(call) => out.write_str(&call.symbol()),
        Label::Thunk(helper, kept) => write!(out, "{}_keeping_{:x}", helper.symbol(), kept.0),
        Label::Block(number) => write!(out, ".b{number}"),
        Label::Inner(number) => write!(out, ".s{number}"),
        Label::Local(name) => write!(out, ".{name}"),
        Label::Ahead => out.write_str("@f"),
        Label::End(number) => write!(out, "..end{number}"),
        Label::Return(number) => write!(out, "..r{number}"),
        Label::Mark(number) => write!(out, "..m{number}"),
        Label::Pooled(number) => write!(out, "const{number}"),
        Label::String(string) => write!(out, "string{}", string.0),
        Label::Closure(function) => write!(out, "closure{}", function.0),
        Label::BuiltinClosure(builtin) => write!(out, "builtin{}", builtin as u8),
        Label::BuiltinCode(builtin) => write!(out, "builtin_code{}", builtin as u8),
        Label::Keys(number) => write!(out, "keys{number}"),
        Label::Frame(number) => write!(out, "frame{number}"),
        Label::SectionStart(number) => write!(out, "section{number}"),
        Label::SectionEnd(number) => write!(out, "section{number}_end"),
    }
    .expect("a string takes any text");
}

/// Only for the reader. It needs a prefix, because fasm silently misreads names such as `fix`.
fn plain_name(module: &Module, id: FunctionId) -> &str {
    let name = &module[id].declaration.name;
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    &name[..name.bytes().take(LONGEST_NAME).take_while(is_plain).count()]
}
