//! The one table of built-ins, read by the resolver, the optimiser and the runtime.

use core::ops::RangeInclusive;

use crate::dialect::Dialect;

/// Which programs can name a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    Bob,
    Koby,
    Both,
    /// Only lowered code and the prelude.
    Hidden,
}

/// A bound on what a built-in gives. The optimiser knows more about some.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    /// It does not return.
    Never,
    /// Always `none`.
    Nothing,
    Boolean,
    Number,
    NumberOrNone,
    /// A whole number from -1 to the greatest length.
    Index,
    String,
    StringOrNone,
    /// A boolean, a number or a string.
    Scalar,
    /// A new array of strings.
    Strings,
    Anything,
    AnythingOrUndefined,
}

/// A bound on what a built-in does, besides failing on bad arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Does {
    /// It neither changes nor keeps its arguments.
    Reads,
    /// As `Reads`, but it also deals with the world outside the program.
    Io,
    /// It may keep or change its arguments, or run code.
    Anything,
    /// It is written in Bob, in the prelude, and compiled with the program.
    Library,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub name: &'static str,
    pub arguments: RangeInclusive<u32>,
    pub audience: Audience,
    pub gives: Gives,
    pub does: Does,
}

macro_rules! builtins {
    ($($(#[$doc:meta])* $id:ident $name:literal $arguments:expr, $audience:ident, $gives:ident, $does:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum Builtin {
            $($(#[$doc])* $id,)*
        }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Builtin::$id,)*];

            /// Whoever its audience is.
            pub fn with_name(name: &str) -> Option<Builtin> {
                match name {
                    $($name => Some(Builtin::$id),)*
                    _ => None,
                }
            }
        }

        static SIGNATURES: &[Signature] = &[$(Signature {
            name: $name,
            arguments: $arguments,
            audience: Audience::$audience,
            gives: Gives::$gives,
            does: Does::$does,
        },)*];
    };
}

builtins! {
    Print "print" 1..=1, Bob, Nothing, Io;
    PrintRaw "printRaw" 1..=1, Bob, Nothing, Io;
    PrintError "printError" 1..=1, Bob, Nothing, Io;
    Input "input" 0..=1, Bob, String, Io;
    ReadLine "readLine" 0..=0, Bob, StringOrNone, Io;
    Assert "assert" 1..=2, Both, Nothing, Io;
    Exit "exit" 0..=1, Both, Never, Io;
    Type "type" 1..=1, Bob, String, Reads;
    ToString "toString" 1..=1, Bob, String, Reads;
    ToBoolean "toBoolean" 1..=1, Bob, Boolean, Reads;
    ToNumber "toNumber" 1..=1, Bob, Number, Reads;
    ToInt "toInt" 1..=1, Bob, Number, Reads;
    ParseNumber "parseNumber" 1..=1, Bob, NumberOrNone, Reads;
    ToFixed "toFixed" 2..=2, Both, String, Reads;
    Len "len" 1..=1, Both, Index, Reads;
    Time "time" 0..=0, Bob, Number, Io;
    Sleep "sleep" 1..=1, Bob, Nothing, Io;
    Random "random" 0..=0, Bob, Number, Io;
    SeedRandom "seedRandom" 1..=1, Bob, Nothing, Io;
    Args "args" 0..=0, Bob, Strings, Io;
    GetEnv "getEnv" 1..=1, Bob, StringOrNone, Io;
    ReadFile "readFile" 1..=1, Bob, String, Io;
    ReadLines "readLines" 1..=1, Bob, Strings, Io;
    WriteFile "writeFile" 2..=2, Bob, Nothing, Io;
    AppendFile "appendFile" 2..=2, Bob, Nothing, Io;
    FileExists "fileExists" 1..=1, Bob, Boolean, Io;
    Eval "eval" 1..=1, Bob, Anything, Anything;
    Substring "substring" 2..=3, Both, String, Reads;
    IndexOf "indexOf" 2..=3, Both, Index, Reads;
    Split "split" 2..=2, Bob, Strings, Reads;
    Join "join" 2..=2, Bob, String, Reads;
    Replace "replace" 3..=3, Bob, String, Reads;
    Trim "trim" 1..=1, Bob, String, Reads;
    ToUpper "toUpper" 1..=1, Bob, String, Reads;
    ToLower "toLower" 1..=1, Bob, String, Reads;
    StartsWith "startsWith" 2..=2, Bob, Boolean, Reads;
    EndsWith "endsWith" 2..=2, Bob, Boolean, Reads;
    Chars "chars" 1..=1, Bob, Strings, Reads;
    CharCode "charCode" 1..=2, Bob, Index, Reads;
    FromCharCode "fromCharCode" 1..=1, Bob, String, Reads;
    Compare "compare" 2..=2, Bob, Index, Reads;
    Sqrt "sqrt" 1..=1, Both, Number, Reads;
    Floor "floor" 1..=1, Both, Number, Reads;
    Ceil "ceil" 1..=1, Both, Number, Reads;
    Round "round" 1..=1, Both, Number, Reads;
    Abs "abs" 1..=1, Both, Number, Reads;
    Exp "exp" 1..=1, Both, Number, Reads;
    Log "log" 1..=1, Both, Number, Reads;
    Sin "sin" 1..=1, Both, Number, Reads;
    Cos "cos" 1..=1, Both, Number, Reads;
    Tan "tan" 1..=1, Both, Number, Reads;
    Asin "asin" 1..=1, Both, Number, Reads;
    Acos "acos" 1..=1, Both, Number, Reads;
    Atan "atan" 1..=1, Both, Number, Reads;
    Pow "pow" 2..=2, Both, Number, Reads;
    Atan2 "atan2" 2..=2, Both, Number, Reads;
    Min "min" 2..=255, Both, Number, Reads;
    Max "max" 2..=255, Both, Number, Reads;
    Push "push" 2..=255, Bob, Nothing, Anything;
    Pop "pop" 1..=1, Bob, Anything, Anything;
    Insert "insert" 3..=3, Bob, Nothing, Anything;
    Remove "remove" 2..=2, Bob, Anything, Anything;
    Reverse "reverse" 1..=1, Bob, Anything, Anything;
    MakeArray "makeArray" 2..=2, Bob, Anything, Anything;
    Range "range" 1..=3, Bob, Anything, Reads;
    Slice "slice" 2..=3, Bob, Anything, Anything;
    Keys "keys" 1..=1, Bob, Strings, Reads;
    Values "values" 1..=1, Bob, Anything, Anything;
    Has "has" 2..=2, Bob, Boolean, Reads;
    Sort "sort" 1..=2, Bob, Anything, Library;
    Map "map" 2..=2, Bob, Anything, Library;
    Filter "filter" 2..=2, Bob, Anything, Library;
    Reduce "reduce" 3..=3, Bob, Anything, Library;
    Put "put" 1..=1, Koby, Nothing, Io;
    Get "get" 0..=0, Koby, Scalar, Io;
    Now "now" 0..=0, Koby, Number, Io;
    /// `(message)`: the runtime error with that message. A second line is shown as help.
    Fail "$fail" 1..=1, Hidden, Never, Io;
    /// `(array)`: `sort` without `less`, in place. Gives `none`.
    SortAscending "$sortAscending" 1..=1, Hidden, Nothing, Anything;
    /// `(parent or none)`: a scope whose variables are found by name, because `eval` can see it.
    NewScope "$newScope" 1..=1, Hidden, Anything, Anything;
    /// `(scope, name, value)`: declares the name in that very scope.
    Declare "$declare" 3..=3, Hidden, Nothing, Anything;
    /// `(scope, name)`: the innermost such variable from that scope outwards, or `undefined`.
    Lookup "$lookup" 2..=2, Hidden, AnythingOrUndefined, Anything;
    /// `(scope, name, value)`: assigns to what `$lookup` finds, and gives whether it found one.
    Assign "$assign" 3..=3, Hidden, Boolean, Anything;
    /// `(code, scope)`: `eval` in the scope of its call.
    EvalIn "$evalIn" 2..=2, Hidden, Anything, Anything;
}

impl Builtin {
    pub fn signature(self) -> &'static Signature {
        &SIGNATURES[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.signature().name
    }

    /// The built-in that programs of `dialect` know by `name`.
    pub fn named(name: &str, dialect: Dialect) -> Option<Builtin> {
        Self::with_name(name).filter(|builtin| builtin.is_visible_in(dialect))
    }

    /// The built-ins that programs of `dialect` can name.
    pub fn visible_in(dialect: Dialect) -> impl Iterator<Item = Builtin> {
        Self::ALL.iter().copied().filter(move |builtin| builtin.is_visible_in(dialect))
    }

    fn is_visible_in(self, dialect: Dialect) -> bool {
        match self.signature().audience {
            Audience::Bob => dialect == Dialect::Bob,
            Audience::Koby => dialect == Dialect::Koby,
            Audience::Both => true,
            Audience::Hidden => false,
        }
    }
}
