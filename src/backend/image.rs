//! The runtime, linked when the compiler was built. Every Bob or Koby executable holds one image.

use crate::ssa::{Constant, Function, Module, Op, Runtime};

/// Code and data at fixed addresses, from [`bob_runtime::abi::IMAGE_BASE`] up.
pub struct Image {
    /// In order of address. No two share a page.
    pub segments: &'static [Segment],
    /// In order of address: the entry points and data of [`bob_runtime::abi`], and every function.
    pub symbols: &'static [Symbol],
}

pub struct Segment {
    pub address: u64,
    pub bytes: &'static [u8],
    /// What lies past `bytes` is zero.
    pub memory_size: u64,
    pub writable: bool,
    pub executable: bool,
    /// It holds `pow`, `sin` and the like, and nothing else needs it.
    pub is_maths: bool,
}

impl Segment {
    pub fn contains(&self, address: u64) -> bool {
        (self.address..self.address + self.memory_size).contains(&address)
    }
}

pub struct Symbol {
    pub name: &'static str,
    pub address: u64,
    pub size: u64,
    pub is_code: bool,
}

impl Symbol {
    /// Whether compiled code may refer to it.
    pub fn is_exported(&self) -> bool {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        self.name.starts_with("bob_") && self.name.bytes().all(is_plain)
    }
}

/// For programs that do not mention `eval`.
static SMALL: Image = include!(concat!(env!("OUT_DIR"), "/small.rs"));

/// With the front end, the interpreter and the checking mode's test as well.
static WITH_EVAL: Image = include!(concat!(env!("OUT_DIR"), "/with_eval.rs"));

/// The part of an image that one program can reach.
#[derive(Default)]
pub struct Linked {
    pub segments: Vec<&'static Segment>,
    pub symbols: Vec<&'static Symbol>,
}

impl Linked {
    pub fn for_program(module: &Module) -> Linked {
        if module.dialect.is_none() {
            return Linked::default();
        }
        let needs_more = module.has_open_globals || module.is_checked;
        let image = if needs_more { &WITH_EVAL } else { &SMALL };
        let is_needed = |segment: &&Segment| {
            !segment.is_maths || module.has_open_globals || mentions_maths(module, image, segment)
        };
        let segments: Vec<_> = image.segments.iter().filter(is_needed).collect();
        let is_present = |symbol: &&Symbol| segments.iter().any(|it| it.contains(symbol.address));
        Linked { symbols: image.symbols.iter().filter(is_present).collect(), segments }
    }
}

/// Whether the program calls a function of `maths`, or has its built-in as a value.
fn mentions_maths(module: &Module, image: &Image, maths: &Segment) -> bool {
    let inside = image.symbols.iter().filter(|symbol| maths.contains(symbol.address));
    let names: Vec<_> = inside.filter_map(|symbol| symbol.name.strip_prefix("bob_math_")).collect();

    let functions = || module.functions.iter().filter(|function| function.is_live());
    let called = functions().flat_map(Function::insts).filter_map(|inst| match inst.op {
        Op::CallRuntime(Runtime::Math(name), _) => Some(name),
        Op::CallRuntime(Runtime::Builtin(builtin), _) => Some(builtin.name()),
        _ => None,
    });
    let in_code = functions().flat_map(|function| &function.values).map(|value| value.constant);
    let in_globals = module.globals.iter().map(|global| global.initial);
    let held = in_code.chain(in_globals).filter_map(|constant| match constant? {
        Constant::Builtin(builtin) => Some(builtin.name()),
        _ => None,
    });
    called.chain(held).any(|name| names.contains(&name))
}

#[cfg(test)]
mod tests {
    use bob_frontend::builtins::{Builtin, Does};
    use bob_runtime::abi::IMAGE_BASE;

    use super::{SMALL, WITH_EVAL};

    #[test]
    fn every_built_in_has_its_entry_point() {
        for builtin in Builtin::ALL.iter().filter(|it| it.signature().does != Does::Library) {
            let name = format!("bob_builtin_{}", builtin.name().trim_start_matches('$'));
            for image in [&SMALL, &WITH_EVAL] {
                assert!(image.symbols.iter().any(|it| it.name == name && it.is_code), "{name}");
            }
        }
    }

    #[test]
    fn segments_have_pages_of_their_own_and_code_is_not_writable() {
        for image in [&SMALL, &WITH_EVAL] {
            let mut end = IMAGE_BASE;
            for segment in image.segments {
                assert!(segment.address >= end.next_multiple_of(4096));
                assert!(!(segment.writable && segment.executable));
                end = segment.address + segment.memory_size;
            }
        }
    }
}
