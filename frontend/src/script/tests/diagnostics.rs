//! Snapshots of errors and warnings. Each text has several faults, and all must be reported once.

use codespan_reporting::diagnostic::{self as codespan, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, Config};
use insta::assert_snapshot;

use super::build;
use crate::diagnostic::{Diagnostic, Severity};
use crate::ir::Dialect::{self, Bob, Koby};
use crate::source::Span;

fn report(dialect: Dialect, text: &str) -> String {
    let range = |span: Span| span.start as usize..span.end as usize;
    let render = |Diagnostic { severity, message, span, label, related, notes }| {
        let rendered = match severity {
            Severity::Error => codespan::Diagnostic::error(),
            Severity::Warning => codespan::Diagnostic::warning(),
            Severity::Note => codespan::Diagnostic::note(),
        };
        let secondary = |(span, label)| Label::secondary((), range(span)).with_message(label);
        let rendered = rendered
            .with_message(message)
            .with_label(Label::primary((), range(span)).with_message(label))
            .with_labels_iter(related.into_iter().map(secondary))
            .with_notes(notes);
        term::emit_into_string(&Config::default(), &SimpleFile::new("test", text), &rendered)
    };
    build(dialect, text).diagnostics.into_iter().map(render).map(Result::unwrap).collect()
}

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
fn habits_from_other_languages_in_bob() {
    let text = "let a = 1;
function f() { }
print(a === 1);
print(a ** 2);
print(a.length);
print(.5);
for (var item in a) { }
var d = {key: 1};
var class = 1;
var while = 1;
";
    assert_snapshot!(report(Bob, text));
}

#[test]
fn habits_from_other_languages_in_koby() {
    let text = "var a = [1];
func f() { }
var g = fun(x) { x; };
a += 1;
put(a && a);
put(a ? 1 : 2);
put(a & 1);
a + 1 = 2;
";
    assert_snapshot!(report(Koby, text));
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
