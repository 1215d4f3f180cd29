//! Snapshots of errors and warnings. Each text has several faults, and all must be reported once.

use insta::assert_snapshot;

use super::{build, report};
use crate::ir::Dialect::{Bob, Koby};

#[test]
fn bad_literals() {
    let text = r#"var a = 0x + 0b12 + 3rd + 1e;
var path = "C:\Users\new";
print("never closed);
print("the next line");
/* nor is this
"#;
    assert_snapshot!(report(Bob, text));
}

#[test]
fn bad_escapes() {
    let text = r#"print("\x4");
print("\xZZ");
print("\u{}");
print("\u{e9");
print("\u{110000}");
print("\u{123456789AB}");
print("\u{D83D}");
print("\u00e9");
print("\uD83D\uDE00");
print("\U0001F600");
print("C:\users");
print("\101");
print("it\'s");
print("one\
two");
"#;
    assert_snapshot!(report(Bob, text));
}

#[test]
fn nul_that_looks_octal() {
    let text = r#"print("\033[1m");
print("\012");
print("\0 \01 \089 \\033 \x0033");
"#;
    assert!(build(Bob, text).product.is_some());
    assert_snapshot!(report(Bob, text));
    assert_eq!(report(Koby, &text.replace("print", "put")), "");
}

#[test]
fn stray_characters() {
    let text = "print(“curly”);\nprint('single');\nvar\u{A0}a = 2 − 1;\n# comment\nvar café = 1;\n";
    assert_snapshot!(report(Bob, text));
}

#[test]
fn assignment_as_an_expression() {
    let text = "var x; var y;
if (x = 1) print(x);
print(x += 1);
x = y = 1;
x + 1 = 2;
len(x)++;
";
    assert_snapshot!(report(Bob, text));
}

#[test]
fn misplaced_statements() {
    let text = r#"break;
while (true) { func inner() { continue; } }
return 1;
if (true) var x = 1;
func twice(a, b, a) { }
else { }
{"key": 1};
"#;
    assert_snapshot!(report(Bob, text));
}

#[test]
fn missing_punctuation() {
    let text = "var a = 1
print(a;
var b = [1, 2
    3];
if a > 1 { print(a +); }
}
func open() {
    return a ? 1;
";
    assert_snapshot!(report(Bob, text));
}

#[test]
fn keywords_as_names() {
    assert_snapshot!(report(Bob, "var class = 1;\nvar while = 1;\nfunc try() { }\n"));
}

#[test]
fn koby_declares_a_name_once() {
    let text = "var put = 1;
var a; var a;
fun f(b) { var b; { var b; } }
fun f() { }
";
    assert_snapshot!(report(Koby, text));
}

#[test]
fn names_that_must_fail() {
    let text = "var length = 1;
print(lenght);
for (var i = 0; i < 3; i++) { var inner = i; }
print(i + inner);
print(early); var early = null;
print(lenght);
";
    assert!(build(Bob, text).product.is_some());
    assert_snapshot!(report(Bob, text));
}

#[test]
fn names_that_may_exist_get_no_warning() {
    for text in [
        "func early() { return late; } var late = 1;",
        "{ func early() { return late; } var late = 1; }",
        "var keys = keys({});",
        r#"eval("var made = 1;"); print(made);"#,
    ] {
        assert_eq!(report(Bob, text), "");
    }
}

#[test]
fn wrong_counts_of_arguments() {
    let text = "func area(width, height) { return width * height; }
area(1);
func outer() {
    func early() { return late(1); }
    var late = func() { return outer(1, 2); };
}
func(x) { }();
len();
substring(1);
range();
max(1);
print(1, 2);
print();
";
    assert!(build(Bob, text).product.is_some());
    assert_snapshot!(report(Bob, text));
}

#[test]
fn wrong_counts_of_arguments_in_koby() {
    assert_snapshot!(report(Koby, "var twice = ->(n) { n * 2; };\ntwice();\nput(1, 2);\n"));
}

#[test]
fn calls_that_may_be_right_get_no_warning() {
    for text in [
        "func f() { } f = len; f(1);",
        "func f() { } func g() { f(1); } func h() { f = len; }",
        "func f() { } f(); func f(a) { } f(1);",
        "func f() { } var f = len; f(1);",
        "{ func f() { } func f(a) { } f(1); }",
        "{ func f() { } func g() { f = len; } g(); f(1); }",
        "func f() { } func g(f) { f(1); } { var f = len; f(1); }",
        "func f(a) { } { func g() { f(1); f(); } func f() { } }",
        "func g(f) { f(1); func f() { } }",
        "len([]); func len() { } len();",
        "func g() { return len([]); } g(); func len() { }",
        "len = max; len(1, 2);",
        r#"func f() { } eval("f = len; len = max"); f(1); len(1, 2);"#,
        r#"func g() { func f() { } eval("f = len"); f(1); }"#,
        "func f() { return len; } f()(1); [len][0](1); func eval(a) { } eval(1);",
    ] {
        assert_eq!(report(Bob, text), "", "{text}");
    }
    assert_eq!(report(Koby, "fun f() { } var g; g = f = len; f(1);"), "");
}
