//! Each limit from both sides, and long flat input, which must need no deep recursion.

use super::{build, program};
use crate::ir::Dialect::{self, Bob, Koby};
use crate::ir::MAX_ARGUMENTS;
use crate::script::parser::MAX_NESTING;
use crate::script::unit::{MAX_ERRORS, MAX_WARNINGS};

fn messages(dialect: Dialect, text: &str) -> Vec<String> {
    build(dialect, text).diagnostics.into_iter().map(|it| it.message).collect()
}

/// `count` copies of `part`, each with its number in place of `#`.
fn each(part: &str, count: usize) -> String {
    (0..count).map(|number| part.replace('#', &number.to_string())).collect()
}

fn on_stack_of(bytes: usize, test: fn()) {
    std::thread::Builder::new().stack_size(bytes).spawn(test).unwrap().join().unwrap();
}

#[test]
fn nesting() {
    on_stack_of(256 << 20, || {
        for (dialect, opening, middle, closing) in [
            (Bob, "(", "1", ")"),
            (Bob, "[", "1", "]"),
            (Bob, "{", ";", "}"),
            (Bob, "! ", "1", ""),
            (Bob, "abs(", "1", ")"),
            (Bob, "1 ? ", "1", " : 1"),
            (Bob, "1 || 1 && 1 == 1 < 1 | 1 ^ 1 & 1 << 1 + 1 * (", "1", ")"),
            (Bob, "if (1) ", ";", ""),
            (Bob, "for (;;) ", ";", ""),
            (Bob, "do ", ";", " while (1);"),
            (Bob, "func f() {", "", "}"),
            (Koby, "->() {", "", "}"),
            (Koby, "-", "1", ""),
        ] {
            let nested =
                |depth| [&opening.repeat(depth), middle, &closing.repeat(depth), ";"].concat();
            program(dialect, &nested(MAX_NESTING));
            for depth in [MAX_NESTING + 1, 20 * MAX_NESTING] {
                let wanted = ["nesting is too deep: the limit is 1000 levels"];
                assert_eq!(messages(dialect, &nested(depth)), wanted, "{opening}");
            }
        }
    });
}

#[test]
fn parameters_and_arguments() {
    let function = |count| format!("func f({}) {{ }}", each("p#, ", count));
    let call = |count| format!("max({});", each("#, ", count));
    program(Bob, &(function(MAX_ARGUMENTS) + &call(MAX_ARGUMENTS)));
    assert_eq!(
        messages(Bob, &(function(MAX_ARGUMENTS + 1) + &call(MAX_ARGUMENTS + 1))),
        ["too many parameters: the limit is 255", "too many arguments: the limit is 255"]
    );
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for fault in ["var;", "@ ", "\"\\q\";", "break;"] {
        assert_eq!(messages(Bob, &fault.repeat(10 * MAX_ERRORS)).len(), MAX_ERRORS, "{fault}");
    }
}

#[test]
fn a_flood_of_warnings_is_cut_short() {
    for fault in ["missing#;", "len();", "\"\\033\";"] {
        let warnings = build(Bob, &each(fault, MAX_WARNINGS + 7)).diagnostics;
        assert_eq!(warnings.len(), MAX_WARNINGS, "{fault}");
        let last_note = warnings.last().and_then(|it| it.notes.last()).unwrap();
        assert_eq!(last_note, "note: 7 more warnings are not shown");
    }
}

#[test]
fn flat_input_has_no_limit() {
    on_stack_of(256 << 10, || {
        for (dialect, before, part, after) in [
            (Bob, "", "if (a == #) a++; else ", ";"),
            (Bob, "a", " + # * a", ";"),
            (Bob, "a", " && a < # || a", ";"),
            (Bob, "", "a == # ? # : ", "a;"),
            (Bob, "a", "(#)[#]", ";"),
            (Bob, "[", "a, #, ", "];"),
            (Bob, "a = {", "\"k#\": a, ", "};"),
            (Bob, "", "var v# = #; func f#() { return v#; }\n", ""),
            (Bob, "{", "var v# = #; func f#() { v#++; }\n", "}"),
            (Koby, "", "a = ", "1;"),
            (Koby, "a", ".p#", ";"),
            (Koby, "fun f() {", "if (a == #) f(); else ", "a; }"),
        ] {
            let text = ["var a;", before, &each(part, 10_000), after].concat();
            let program = program(dialect, &text);
            let blocks = program.functions.iter().flat_map(|function| &function.blocks);
            let length: usize = blocks.map(|block| block.ops.len() + 1).sum();
            assert!(length < 2 * text.len(), "{part} gives {length} instructions");
        }
    });
}
