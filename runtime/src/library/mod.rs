//! The built-ins. Each is a plain function, whose signature says which types it accepts.
//!
//! The table below ties it to its entry in [`bob_frontend::builtins`], and makes its entry point.

pub mod arguments;
mod collections;
mod entry_points;
pub mod input;
mod io;
mod lines;
mod maths;
mod numbers;
pub mod scopes;
mod strings;

use bob_frontend::builtins::Builtin;

use self::arguments::argument;
use crate::language::error::{Owned, holding};
use crate::language::{call, text};
use crate::layout::Value;

type Entry = extern "C" fn(Value, Value, Value) -> Value;

macro_rules! implementations {
    ($($id:ident $name:literal $function:path[$($at:literal),*];)*) => {
        fn entry(builtin: Builtin) -> Entry {
            match builtin {
                $(Builtin::$id => {
                    #[unsafe(export_name = concat!("bob_builtin_", $name))]
                    extern "C" fn entry(a: Value, b: Value, c: Value) -> Value {
                        let _arguments = [a, b, c];
                        $function($(argument(Builtin::$id, $at, _arguments[$at - 1])),*).into()
                    }
                    entry
                })*
                Builtin::Sort | Builtin::Map | Builtin::Filter | Builtin::Reduce => {
                    unreachable!("the prelude has these")
                }
            }
        }
    };
}

implementations! {
    Print "print" io::print[1];
    PrintRaw "printRaw" io::print_raw[1];
    PrintError "printError" io::print_error[1];
    Input "input" io::input[1];
    ReadLine "readLine" io::read_line[];
    Assert "assert" io::assert[1, 2];
    Exit "exit" io::exit[1];
    Time "time" io::time[];
    Sleep "sleep" io::sleep[1];
    Args "args" io::args[];
    GetEnv "getEnv" io::get_env[1];
    ReadFile "readFile" io::read_file[1];
    ReadLines "readLines" io::read_lines[1];
    WriteFile "writeFile" io::write_file[1, 2];
    AppendFile "appendFile" io::append_file[1, 2];
    FileExists "fileExists" io::file_exists[1];
    Put "put" io::print[1];
    Get "get" io::get[];
    Now "now" io::now[];
    Fail "fail" io::fail_with[1];

    Type "type" Value::type_string[1];
    ToString "toString" text::to_string[1];
    Substring "substring" strings::substring[1, 2, 3];
    Split "split" strings::split[1, 2];
    Join "join" strings::join[1, 2];
    Replace "replace" strings::replace[1, 2, 3];
    Trim "trim" strings::trim[1];
    ToUpper "toUpper" strings::to_upper[1];
    ToLower "toLower" strings::to_lower[1];
    StartsWith "startsWith" strings::starts_with[1, 2];
    EndsWith "endsWith" strings::ends_with[1, 2];
    Chars "chars" strings::chars[1];
    CharCode "charCode" strings::char_code[1, 2];
    FromCharCode "fromCharCode" strings::from_char_code[1];
    Compare "compare" strings::compare[1, 2];

    ToBoolean "toBoolean" numbers::to_boolean[1];
    ToNumber "toNumber" numbers::to_number[1];
    ToInt "toInt" libm::trunc[1];
    ParseNumber "parseNumber" numbers::parse_number[1];
    ToFixed "toFixed" numbers::to_fixed[1, 2];
    Random "random" numbers::random[];
    SeedRandom "seedRandom" numbers::seed_random[1];
    Min "min" numbers::min[1, 2];
    Max "max" numbers::max[1, 2];
    Sqrt "sqrt" libm::sqrt[1];
    Floor "floor" libm::floor[1];
    Ceil "ceil" libm::ceil[1];
    Round "round" libm::round[1];
    Abs "abs" libm::fabs[1];
    Exp "exp" maths::exp[1];
    Log "log" maths::log[1];
    Sin "sin" maths::sin[1];
    Cos "cos" maths::cos[1];
    Tan "tan" maths::tan[1];
    Asin "asin" maths::asin[1];
    Acos "acos" maths::acos[1];
    Atan "atan" maths::atan[1];
    Pow "pow" maths::pow[1, 2];
    Atan2 "atan2" maths::atan2[1, 2];

    Len "len" collections::len[1];
    IndexOf "indexOf" collections::index_of[1, 2, 3];
    Push "push" collections::push[1, 2];
    Pop "pop" collections::pop[1];
    Insert "insert" collections::insert[1, 2, 3];
    Remove "remove" collections::remove[1, 2];
    Reverse "reverse" collections::reverse[1];
    MakeArray "makeArray" collections::make_array[1, 2];
    Range "range" collections::range[1, 2, 3];
    Slice "slice" collections::slice[1, 2, 3];
    Keys "keys" collections::keys[1];
    Values "values" collections::values[1];
    Has "has" collections::has[1, 2];
    SortAscending "sortAscending" collections::sort_ascending[1];

    Eval "eval" scopes::eval[1];
    EvalIn "evalIn" scopes::eval_in[1, 2];
    NewScope "newScope" scopes::new_scope[1];
    Declare "declare" scopes::declare[1, 2, 3];
    Lookup "lookup" scopes::lookup[1, 2];
    Assign "assign" scopes::assign[1, 2, 3];
}

/// Takes over `callee` and `count` arguments.
#[unsafe(export_name = "bob_call")]
extern "C" fn call_value(callee: Value, count: usize) -> Value {
    let Some(closure) = call::callable(callee, count) else {
        let arguments = Owned(call::arguments(count));
        holding(arguments, |_| holding(Owned(&[callee]), |_| call::refuse(callee, count)))
    };
    if closure.code().entry != 0 {
        return call::enter(closure, count);
    }
    let builtin = closure.code().builtin;
    closure.release();
    // A copy, since `eval` makes calls that write over the arguments. No other built-in does.
    let code = [call::arguments(1)[0]];
    let arguments = if builtin == Builtin::Eval { &code } else { &*call::arguments(count) };
    holding(Owned(arguments), |arguments| call_builtin(builtin, arguments.0))
}

/// The arguments are as many as the built-in accepts.
#[inline(always)]
pub fn call_builtin(builtin: Builtin, arguments: &[Value]) -> Value {
    let entry = entry(builtin);
    let [a, b, c] = [0, 1, 2].map(|at| arguments.get(at).copied().unwrap_or(Value::UNDEFINED));
    let mut result = entry(a, b, c);
    if matches!(builtin, Builtin::Push | Builtin::Min | Builtin::Max) {
        for &more in &arguments[2..] {
            result = entry(if builtin == Builtin::Push { a } else { result }, more, c);
        }
    }
    result
}
