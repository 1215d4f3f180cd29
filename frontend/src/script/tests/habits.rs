//! What someone who comes from another language is told.

use insta::assert_snapshot;

use super::{build, report};
use crate::builtins::Builtin;
use crate::ir::Dialect::{self, Bob, Koby};
use crate::script::habits::{ROWS, Role, advice};
use crate::script::token::TokenKind;

/// Each spelling that has advice in `dialect`, unless it is the language's own.
fn habits(dialect: Dialect) -> impl Iterator<Item = (Role, &'static str, &'static str)> {
    let all = ROWS.iter().flat_map(|&(role, row)| row.iter().map(move |&word| (role, word)));
    all.filter(move |&(_, word)| {
        let keyword = TokenKind::keyword(word.as_bytes(), dialect);
        let is_own_symbol = dialect == Bob && matches!(word, "&&" | "||");
        keyword.is_none_or(|kind| kind == TokenKind::Reserved)
            && Builtin::named(word, dialect).is_none()
            && !is_own_symbol
    })
    .filter_map(move |(role, word)| Some((role, word, advice(role, word, dialect)?)))
}

/// Tries each spelling where its language would have it, and lists those that share an advice.
fn table(dialect: Dialect) -> String {
    let (mut table, mut last_advice) = (String::new(), "");
    for (role, word, advice) in habits(dialect) {
        let text = match role {
            Role::Opener => format!("{word} a;"),
            Role::Joiner | Role::Symbol => format!("var a; a {word} a;"),
            Role::Name => format!("{word}(1);"),
            Role::Namespace => format!("{word}.member(1);"),
        };
        let notes: Vec<_> =
            build(dialect, &text).diagnostics.into_iter().map(|it| it.notes).collect();
        assert_eq!(notes, [[format!("help: {advice}")]], "{text}");
        if std::mem::replace(&mut last_advice, advice) != advice {
            table += &format!("\n{advice}\n   ");
        }
        table += &format!(" {word}");
    }
    table
}

#[test]
fn every_row_in_bob() {
    assert_snapshot!(table(Bob));
}

#[test]
fn every_row_in_koby() {
    assert_snapshot!(table(Koby));
}

#[test]
fn advice_calls_only_what_the_language_has() {
    for dialect in [Bob, Koby] {
        for (_, word, advice) in habits(dialect) {
            let callee = |before: &'static str| before.rsplit(|c: char| !c.is_alphabetic()).next();
            for name in advice.rsplit('(').skip(1).filter_map(callee) {
                let exists = Builtin::named(name, dialect).is_some()
                    || TokenKind::keyword(name.as_bytes(), dialect).is_some();
                assert!(exists || matches!(name, "" | "f"), "{dialect:?}: {word} offers {name}");
            }
        }
    }
}

#[test]
fn a_program_may_use_the_words_as_its_own_names() {
    for (dialect, function) in [(Bob, "func"), (Koby, "fun")] {
        for (_, word, _) in habits(dialect) {
            let is_name = word.starts_with(char::is_alphabetic)
                && TokenKind::keyword(word.as_bytes(), dialect).is_none();
            let text = format!("{function} @(@) {{ @ = @; }}\nif (@) {{ }}\n@ (@);\n");
            if is_name {
                assert_eq!(report(dialect, &text.replace('@', word)), "");
                let broken = report(dialect, &format!("var {word};\n{word} 1;"));
                assert!(!broken.contains("help:"), "{broken}");
            }
        }
    }
}

#[test]
fn symbols_that_only_look_foreign() {
    assert_eq!(report(Bob, "var a; a-->0; a>>=1; a=-1; a<-1; a?-1:~a; a*/**/a; a=!a;"), "");
    assert_eq!(report(Koby, "var a?; a?=->(){}; a?==-->(){}; a?.b;"), "");
}

const JAVASCRIPT: &str = "let a = [1];
const twice = 2;
function f(x) { return x; }
var g = function (x) { return x; };
var h = (x, y) => x + y;
map(a, x => { return x; });
if (a === 1) { }
console.log(a);
print(a.length);
a.push(1);
a.name = 1;
print(Math.floor(.5));
print(.5);
for (let i = 0; i < 3; i++) { }
for (const item of a) { }
var d = {key: 1};
var p = new Point(1);
print(`a is ${a}`);
switch (a) { }
try { f(1); } catch (e) { }
var x, y;
";

const PYTHON_AND_LUA: &str = "import math
def area(r):
    if r < 0:
        return 0
    return r * r
if (a):
    print(1)
else:
    print(2)
if (a) { } elif (b) { } else { }
if (a) { }
elif (b)
{ }
else { }
for x in a:
    print(x)
print(a ** 2);
if (not a) { }
if (1 in a) { }
var f = lambda x: x;
print(1 if a else 2);
print(f\"{a}\");
print(a[1:2]);
print \"text\";
func g(a = 1) { }
var n: int = 1;
print(5.);
-- as in Lua
";

const LOX_AND_BOB: &str = "print \"text\";
func f() { }
var g = fun(x) { x; };
var h = x => x;
let a = 1;
if (a) { } elif (b) { }
class Point { }
do { } while (a);
var b = [1];
var d = {\"key\": 1};
a += 1;
a++;
put(a && a);
put(a ? 1 : 2);
put(a & 1);
a + 1 = 2;
";

#[test]
fn javascript_in_bob() {
    assert_snapshot!(report(Bob, JAVASCRIPT));
}

#[test]
fn python_and_lua_in_bob() {
    assert_snapshot!(report(Bob, PYTHON_AND_LUA));
}

#[test]
fn lox_and_bob_in_koby() {
    assert_snapshot!(report(Koby, LOX_AND_BOB));
}

#[test]
fn undefined_names_in_bob() {
    let text = "func shout(str) { return toUpper(str); }
var a = null;
append(a, str(length(a)) + parseInt(a));
total = 0;
print(end);
";
    assert_snapshot!(report(Bob, text));
}

#[test]
fn undefined_names_in_koby() {
    let text = "var a = null;\nappend(a, str(length(a)) + parseInt(a));\nconsole.log(trim(a));\n";
    assert_snapshot!(report(Koby, text));
}
