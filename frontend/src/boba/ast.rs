//! The syntax tree of one Boba file, and its text form.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::types::Type;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub enum Item {
    Import(Name),
    Declaration(Declaration),
}

#[derive(Debug)]
pub struct Declaration {
    pub name: Name,
    pub kind: DeclarationKind,
}

#[derive(Debug)]
pub enum DeclarationKind {
    Function(Function),
    Constant(Amount),
    Buffer(Amount),
}

/// The value of a constant or the size of a buffer.
#[derive(Debug)]
pub enum Amount {
    Literal(i64),
    Constant(Name),
}

#[derive(Debug)]
pub struct Function {
    pub is_inline: bool,
    pub parameters: Vec<(Type, Name)>,
    /// `None` for `void`.
    pub result: Option<Type>,
    pub result_span: Span,
    pub body: Vec<Term>,
    /// The last token of the body, however deep it is nested.
    pub last_word: Span,
}

#[derive(Debug)]
pub struct Term {
    pub kind: TermKind,
    /// For `if` and `while`, the keyword alone.
    pub span: Span,
}

#[derive(Debug)]
pub enum TermKind {
    Literal(Type, i64),
    String(Vec<u8>),
    /// A name or an operator.
    Word(String),
    Syscall(u32),
    Reff(Name),
    Debug,
    /// The arms of an `if`, its `elif`s and its `else`, side by side however many there are.
    If(Vec<Arm>),
    While {
        condition: Vec<Term>,
        body: Vec<Term>,
    },
}

#[derive(Debug)]
pub struct Arm {
    pub guard: Guard,
    pub keyword: Span,
    pub body: Vec<Term>,
}

#[derive(Debug)]
pub enum Guard {
    /// Its condition is already on the stack.
    If,
    Elif(Vec<Term>),
    Else,
}

impl Guard {
    pub fn keyword(&self) -> &'static str {
        match self {
            Guard::If => "if",
            Guard::Elif(_) => "elif",
            Guard::Else => "else",
        }
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (name, kind) = match self {
            Item::Import(module) => return writeln!(f, "import {}", module.text),
            Item::Declaration(Declaration { name, kind }) => (&name.text, kind),
        };
        match kind {
            DeclarationKind::Constant(value) => writeln!(f, "const {name} {value}"),
            DeclarationKind::Buffer(size) => writeln!(f, "buffer {name} {size}"),
            DeclarationKind::Function(function) => {
                let keyword = if function.is_inline { "inline" } else { "to" };
                writeln!(f, "{keyword} {name}: {}", Signature(function))?;
                write_terms(f, &function.body, 2)
            }
        }
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Amount::Literal(value) => write!(f, "{value}"),
            Amount::Constant(name) => f.write_str(&name.text),
        }
    }
}

/// Shows what follows the colon of a function's declaration.
pub struct Signature<'a>(pub &'a Function);

impl fmt::Display for Signature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Function { parameters, result, .. } = self.0;
        for (count, (kind, name)) in (1..).zip(parameters) {
            let comma = if count < parameters.len() { "," } else { "" };
            write!(f, "{kind} {}{comma} ", name.text)?;
        }
        write!(f, "-> {}", result.map_or("void", Type::name))
    }
}

fn write_terms(f: &mut fmt::Formatter, terms: &[Term], indent: usize) -> fmt::Result {
    let write_part = |f: &mut fmt::Formatter, title: &str, terms: &[Term]| {
        writeln!(f, "{:indent$}{title}", "")?;
        write_terms(f, terms, indent + 2)
    };
    for term in terms {
        let line = match &term.kind {
            TermKind::Literal(kind, value) => alloc::format!("{kind} {value}"),
            TermKind::String(bytes) => alloc::format!("string \"{}\"", bytes.escape_ascii()),
            TermKind::Word(name) => alloc::format!("word {name}"),
            TermKind::Syscall(count) => alloc::format!("syscall {count}"),
            TermKind::Reff(name) => alloc::format!("reff {}", name.text),
            TermKind::Debug => "debug".into(),
            TermKind::If(arms) => {
                for Arm { guard, body, .. } in arms {
                    match guard {
                        Guard::Elif(condition) => {
                            write_part(f, "elif", condition)?;
                            write_part(f, "then", body)?;
                        }
                        Guard::If | Guard::Else => write_part(f, guard.keyword(), body)?,
                    }
                }
                continue;
            }
            TermKind::While { condition, body } => {
                write_part(f, "while", condition)?;
                write_part(f, "do", body)?;
                continue;
            }
        };
        write_part(f, &line, &[])?;
    }
    Ok(())
}
