//! What people write out of habit from other languages, and what to write here instead.
//!
//! None of these words is reserved. A stage looks one up only when it has already found a fault,
//! so a program that uses them as its own names never hears of this table.

use alloc::format;
use alloc::string::String;

use crate::builtins::Builtin;
use crate::diagnostic::Diagnostic;
use crate::ir::Dialect;
use crate::source::Span;

/// Where a spelling stands in the language that it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It begins a statement or an expression, as `let` does.
    Opener,
    /// It comes after an operand, as `in` does.
    Joiner,
    /// Punctuation that no valid program holds, as `===`.
    Symbol,
    /// A value, a function or a method.
    Name,
    /// What stands before the dot, as `console` does.
    Namespace,
}

/// The most bytes of a [`Role::Symbol`].
pub const LONGEST_SYMBOL: usize = 3;

/// For any way of putting values inside a string.
pub const JOIN_TEXT: &str = "join the parts of a text with `+`, as in `\"total: \" + n`";

/// Each row has spellings, and the advice for `both` languages, or for `bob`, `koby` or each.
macro_rules! habits {
    ($($role:ident { $($($spelling:literal)+ => $($audience:ident $advice:literal),+;)* })*) => {
        /// What to write in place of `spelling`.
        pub fn advice(role: Role, spelling: &str, dialect: Dialect) -> Option<&'static str> {
            match (role, spelling) {
                $($((Role::$role, $($spelling)|+) => {
                    None$(.or(habits!(@$audience dialect).then_some($advice)))+
                })*)*
                _ => None,
            }
        }

        #[cfg(test)]
        pub const ROWS: &[(Role, &[&str])] = &[$($((Role::$role, &[$($spelling),+]),)*)*];
    };
    (@both $dialect:ident) => { true };
    (@bob $dialect:ident) => { $dialect == Dialect::Bob };
    (@koby $dialect:ident) => { $dialect == Dialect::Koby };
}

habits! {
    Opener {
        "let" "const" "local" "val" "auto" "my" "final" "dim" =>
            both "declare a variable with `var`, as in `var x = 1;`";
        "int" "long" "float" "double" "bool" "boolean" "char" "string" "String" "void" "static"
        "public" "private" =>
            bob "a declaration has no type: write `var x = 1;` or `func f(a, b) { ... }`",
            koby "a declaration has no type: write `var x = 1;` or `fun f(a, b) { ... }`";
        "global" "nonlocal" =>
            both "leave this out: a function can assign to any variable around it";
        "function" "def" "fn" "fun" "func" "sub" "proc" =>
            bob "a function is written `func f(a, b) { ... }`, and needs no name as a value",
            koby "a function is written `fun f(a, b) { ... }`, or `->(a, b) { ... }` as a value";
        "async" "await" => both "leave this out: every call runs to its end before the next starts";
        "lambda" =>
            bob "a function as a value is written `func(x) { return x + 1; }`",
            koby "a function as a value is written `->(x) { x + 1; }`";
        "elif" "elseif" "elsif" => both "write `else if (condition) { ... }`";
        "unless" => both "write `if (!condition) { ... }`";
        "switch" "match" "when" => both "choose with `if (x == 1) { ... } else if (x == 2) { ... }`";
        "until" => both "write `while (!condition) { ... }`";
        "loop" "repeat" "do" => both "write `while (true) { ... }`, and leave it with `break;`";
        "foreach" =>
            bob "count through an array: `for (var i = 0; i < len(a); i++) print(a[i]);`",
            koby "count with `for (var i = 0; i < n; i = i + 1) { ... }`";
        "end" "endif" "fi" "done" "begin" => both "a body goes between `{` and `}`";
        "not" => both "write `!`, as in `!done` or `!(a < b)`";
        "typeof" => bob "`type(x)` gives the name of a value's type";
        "del" "delete" => bob "to take out a key or an element, write `remove(d, key)`";
        "class" "struct" "new" =>
            bob "keep an object's fields in a dictionary, as in `{\"x\": 1, \"y\": 2}`",
            koby "keep an object's state in the variables of a closure";
        "try" "catch" "except" "finally" =>
            both "an error always ends the program, so test for its cause with `if`";
        "throw" "raise" => both "to stop with an error, write `assert(false, \"message\");`";
        "import" "from" "require" "include" "use" "using" "package" "export" =>
            both "a program is one file, and the built-ins need no import";
    }
    Joiner {
        "in" =>
            bob "write `has(d, key)` for a dictionary, or `indexOf(a, x) >= 0` for an array or a string",
            koby "to search a string, write `indexOf(s, part) >= 0`";
        "is" "eq" "equals" => both "compare with `==` or `!=`";
        "not" => both "write `a != b`, or put `!( ... )` around the whole test";
        "instanceof" => bob "test a value's type with `type(x) == \"array\"`";
        "then" => both "write `if (condition) { ... }`";
        "end" => both "a body goes between `{` and `}`";
        "AND" "&&" => bob "write `&&` or `and`", koby "write `and`";
        "OR" "||" => bob "write `||` or `or`", koby "write `or`";
        "xor" => bob "write `^` for bits, or `!=` for booleans", koby "for booleans, write `!=`";
        "mod" => both "for a remainder, write `a % b`";
        "div" => both "for a whole quotient, write `floor(a / b)`";
        "++" "+=" => koby "write it out, as in `n = n + 1`";
        "-=" => koby "write it out, as in `n = n - 1`";
        "*=" "/=" "%=" => koby "write it out, as in `n = n * 2`";
        "?" => koby "choose with `if (condition) x = a; else x = b;`";
        "^" => koby "there are no bitwise operators; for a power, write `pow(x, y)`";
        "&" "|" "~" "<<" ">>" "&=" "|=" "^=" "<<=" ">>=" =>
            koby "there are no bitwise operators; conditions are joined by `and` and `or`";
    }
    Symbol {
        "===" => both "compare with `==`";
        "!==" "<>" "~=" => both "for \"not equal\", write `!=`";
        "=<" => both "for \"at most\", write `<=`";
        "=>" =>
            bob "a function as a value is written `func(x) { return x + 1; }`; \"at least\" is `>=`",
            koby "a function as a value is written `->(x) { x + 1; }`; \"at least\" is `>=`";
        "->" => bob "a function is written `func(x) { return x + 1; }`, with no types";
        ":=" => both "declare a variable with `var x = 1;`, and assign to it with `x = 2;`";
        "**" => both "for a power, write `pow(x, y)`";
        ">>>" => bob "shift with `>>`, which keeps the sign";
        "??" => bob "write `x == none ? other : x`", koby "write `x or other`";
        ".." =>
            bob "join strings with `+`; `range(from, to)` gives an array of numbers",
            koby "join strings with `+`; count with `for (var i = 0; i < n; i = i + 1)`";
        "..." => bob "pass the values in an array; `a + b` joins two arrays";
    }
    Name {
        "null" "NULL" "nullptr" "nil" "Nil" "none" "None" "undefined" =>
            bob "\"no value\" is written `none`", koby "\"no value\" is written `nil`";
        "True" "TRUE" => both "write `true`, in lower case";
        "False" "FALSE" => both "write `false`, in lower case";
        "Infinity" "inf" => both "for infinity, write `1e999`";
        "NaN" "nan" "isNaN" "isnan" => both "`sqrt(-1)` gives NaN, and `x != x` tests for it";
        "PI" "pi" "M_PI" => both "declare it yourself: `var pi = acos(-1);`";
        "pass" => both "a body that does nothing is written `{ }`";
        "help" => both "in the REPL, `help` on a line of its own lists the built-ins";
        "quit" => both "to end the program, write `exit()`";

        "print" "println" "printLine" "writeln" "WriteLine" "put" "puts" "echo" "say" "alert" =>
            bob "to show a value, write `print(x)`", koby "to show a value, write `put(x)`";
        "printf" "sprintf" "format" =>
            bob "join the parts with `+`, as in `print(\"mean: \" + toFixed(x, 2))`",
            koby "join the parts with `+`, as in `put(\"mean: \" + toFixed(x, 2))`";
        "input" "raw_input" "readLine" "readline" "gets" "scanf" "prompt" =>
            bob "to read a line, write `input()` or `readLine()`",
            koby "to read a line, write `get()`";
        "open" "fopen" "readFileSync" "writeFileSync" =>
            bob "write `readFile(path)`, `readLines(path)` or `writeFile(path, text)`";
        "argv" "ARGV" => bob "`args()` gives the program's arguments";
        "clock" "now" "time" =>
            bob "`time()` gives the microseconds since 1970",
            koby "`now()` gives the seconds since 1970";
        "rand" "randint" "randrange" =>
            bob "`random()` is from 0 up to 1, so `floor(random() * n)` is a whole number below `n`";

        "str" "string" "String" "tostring" "toString" "to_s" "to_string" "repr" =>
            bob "to turn a value into text, write `toString(x)`",
            koby "to turn a value into text, write `\"\" + x`";
        "parseInt" "atoi" "to_i" =>
            bob "to read a whole number from a string, write `toInt(toNumber(s))`",
            koby "no built-in reads a number from a string, but `get()` reads one from the input";
        "parseFloat" "float" "Number" "tonumber" "toNumber" "parseNumber" "atof" "to_f" =>
            bob "to read a number from a string, write `toNumber(s)` or `parseNumber(s)`",
            koby "no built-in reads a number from a string, but `get()` reads one from the input";
        "int" "trunc" "toInt" =>
            bob "write `toInt(x)` to drop a fraction, or `toInt(toNumber(s))` for a string",
            koby "for a whole number, write `floor(x)`, `ceil(x)` or `round(x)`";
        "bool" "Boolean" "toBoolean" =>
            bob "for a value's truth, write `toBoolean(x)`", koby "for a value's truth, write `!!x`";
        "isinstance" "isArray" => bob "test a value's type with `type(x) == \"array\"`";
        "ord" "charCodeAt" => bob "for the byte at an index, write `charCode(s, i)`";
        "chr" => bob "for a string of one byte, write `fromCharCode(byte)`";

        "length" "size" "sizeof" "strlen" "count" =>
            bob "for the length of a string, an array or a dictionary, write `len(x)`",
            koby "for the length of a string, write `len(s)`";
        "substr" => both "for a part of a string, write `substring(s, from, to)`";
        "charAt" => bob "write `s[i]`", koby "write `substring(s, i, i + 1)`";
        "upper" "toUpperCase" "upcase" => bob "write `toUpper(s)`";
        "lower" "toLowerCase" "downcase" => bob "write `toLower(s)`";
        "strip" => bob "write `trim(s)`";
        "replaceAll" => bob "`replace(s, old, new)` replaces every match";
        "concat" "extend" => bob "`a + b` joins two strings or two arrays", koby "write `a + b`";
        "includes" "contains" => both "to search, write `indexOf(whole, part) >= 0`";

        "append" "push" "push_back" =>
            bob "to add to the end of an array, write `push(a, x)`",
            koby "Koby has no arrays; join strings with `+`";
        "shift" "unshift" "splice" => bob "write `remove(a, index)` or `insert(a, index, x)`";
        "list" "Array" => bob "an array is written `[1, 2]`, or `makeArray(count, value)`";
        "dict" "Map" "HashMap" => bob "a dictionary is written `{\"key\": 1}`";
        "hasOwnProperty" "containsKey" "has_key" => bob "to test for a key, write `has(d, key)`";
        "sorted" => bob "`sort(a)` sorts in place; for a sorted copy, write `sort(slice(a, 0))`";
        "reversed" => bob "`reverse(a)` reverses an array in place";
        "sum" => bob "to add up an array, write `reduce(a, func(x, y) { return x + y; }, 0)`";
        "forEach" "enumerate" =>
            bob "count through an array: `for (var i = 0; i < len(a); i++) print(a[i]);`";
    }
    Namespace {
        "console" "Console" "System" "fmt" =>
            bob "to show a value, write `print(x)`", koby "to show a value, write `put(x)`";
        "Math" "math" => both "the built-ins need no prefix: write `floor(x)`, `sqrt(x)` and so on";
        "Object" => bob "write `keys(d)`, `values(d)` or `has(d, key)`";
    }
}

/// The error for a spelling that the language lacks.
pub fn refusal(spelling: &str, span: Span, dialect: Dialect, advice: &str) -> Diagnostic {
    let message = format!("{dialect:?} has no `{spelling}`");
    Diagnostic::error(span, message).with_help(advice)
}

/// For a variable that nothing declares.
pub fn advice_for_variable(name: &str, is_called: bool, dialect: Dialect) -> Option<String> {
    let advice_as = |role| advice(role, name, dialect);
    // `not(x)` and `elif (x);` parse as calls, but a plain `end` is more likely meant as a variable.
    let known = advice_as(Role::Name)
        .or_else(|| advice_as(if is_called { Role::Opener } else { Role::Namespace }));
    if known.is_none() && is_called && dialect == Dialect::Koby {
        return Builtin::named(name, Dialect::Bob)
            .map(|_| format!("`{name}` is one of Bob's built-ins, and Koby lacks it"));
    }
    known.map(String::from)
}

/// For the name after a dot.
pub fn advice_for_member(name: &str, dialect: Dialect) -> Option<String> {
    let Some(builtin) = Builtin::named(name, dialect) else {
        return advice(Role::Name, name, dialect).map(String::from);
    };
    let arguments = match builtin.signature().arguments.start() {
        0 => "",
        1 => "x",
        _ => "x, ...",
    };
    Some(format!("`{name}` is a function: write `{name}({arguments})`"))
}
