//! The runtime, linked when the compiler was built. Every Bob or Koby executable holds one image.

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
pub static SMALL: Image = include!(concat!(env!("OUT_DIR"), "/small.rs"));

/// With the front end, the interpreter and the checking mode's test as well.
pub static WITH_EVAL: Image = include!(concat!(env!("OUT_DIR"), "/with_eval.rs"));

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
