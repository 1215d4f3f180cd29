//! Snapshots of the tokens, the syntax tree and the stack IR.

use insta::assert_snapshot;

use super::{program, sources_of};
use crate::ir::Dialect::{Bob, Koby};
use crate::script::{Snippet, compile_snippet, dump_ast, dump_tokens};
use crate::source::FileId;

#[test]
fn tokens() {
    let sources = sources_of("#!/bin/bob\nvar a_1 = 0xFF>>=2.5e-3; /* b */ \"c\\n\" // d\n--e?");
    let [bob, koby] = [Bob, Koby].map(|it| dump_tokens(&sources, FileId(0), it).product.unwrap());
    assert_snapshot!(format!("{bob}\n{koby}"));
}

#[test]
fn syntax_tree() {
    let text = r#"
        func f(a, b,) { return a || b && 1 == 2 < 3 | 4 ^ 5 & 6 << 7 + 8 * -a[0]++; }
        for (var i = 0; i < 3; i += 1) if (i) continue; else if (!i) break; else ;
        do f(1)(2)[3] = {"k": [none]}; while (1 ? 2 : 3 ? 4 : 5);"#;
    assert_snapshot!(dump_ast(&sources_of(text), FileId(0), Bob).product.unwrap());
}

#[test]
fn loops_and_conditions() {
    let text = "func f(n) {
        for (var i = 0; i < n && i != 7; i++) { if (!i) continue; if (i > 4 || n) break; }
    }";
    assert_snapshot!(program(Bob, text));
}

#[test]
fn a_compound_assignment_evaluates_its_target_once() {
    assert_snapshot!(program(Bob, "func f(a, g) { a[g()] += 1; return a[g()]++; }"));
}

#[test]
fn only_a_variable_that_changes_gets_a_cell() {
    let text = "func f(fixed) { var count = 0; return func() { count += fixed; }; }";
    assert_snapshot!(program(Bob, text));
}

#[test]
fn a_name_falls_back_until_its_declaration_has_run() {
    let text = "func f(x) { { func read() { return x; } read(); var x = 2; read(); } }";
    assert_snapshot!(program(Bob, text));
}

#[test]
fn tail_calls() {
    assert_snapshot!(program(Bob, "func f(n, g) { return n ? (f(n - 1, g)) : 1 + g(n); }"));
}

#[test]
fn a_koby_function_gives_its_last_statement() {
    assert_snapshot!(program(Koby, "fun f(n) { if (n > 0) { f(n = n - 1); } else if (n) 7; }"));
}

#[test]
fn a_snippet_finds_names_in_the_scope_of_its_call() {
    let sources = sources_of("var made = given; made");
    let outcome = compile_snippet(&sources[FileId(0)], FileId(0), Bob, Snippet::InScope);
    assert_snapshot!(outcome.product.unwrap());
}

#[test]
fn the_prelude_gives_only_what_is_used() {
    let function_count = |text| program(Bob, text).functions.len();
    assert_eq!(function_count("print(1);"), 1);
    assert_eq!(function_count("print(map);"), 2);
    assert_eq!(function_count("var map = 1; print(map);"), 1);
}
