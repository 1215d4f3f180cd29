//! The two dynamic languages, as far as the stages after the parser can tell them apart.

/// Which dynamic language's words a program's messages and printed values use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Dialect {
    Bob,
    Koby,
}

impl Dialect {
    /// The text of the value that stands for nothing, which is also the name of its type.
    pub const fn name_of_none(self) -> &'static str {
        match self {
            Dialect::Bob => "none",
            Dialect::Koby => "nil",
        }
    }
}
