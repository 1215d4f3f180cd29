//! What a session promises beyond running programs, which the golden programs cover.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use bob_frontend::ir::Dialect;
use bob_frontend::script::{Snippet, compile_snippet};
use bob_frontend::source::{SourceFile, Sources};

use super::{Ending, Invocation, Session, globals, interrupt};
use crate::objects::cycles::Leaks;

fn session() -> Session {
    Session::new(Dialect::Bob, Invocation::default())
}

fn run(session: &mut Session, text: &str) -> Ending {
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("<test>".into(), text.into()));
    let snippet = compile_snippet(&sources[file], file, Dialect::Bob, Snippet::Repl);
    session.run(snippet.product.unwrap(), sources)
}

#[test]
fn globals_outlast_errors_and_exits_but_not_the_session() {
    let mut first = session();
    assert_eq!(run(&mut first, "var a = [1]; func f() { pop(a); } var b = -a;"), Ending::Failed);
    assert_eq!(run(&mut first, "f(); exit(7 + len(a));"), Ending::Exited(7));
    let has = |session: &Session, name: &str| session.names().iter().any(|it| it == name);
    assert_eq!(["a", "f", "sort", "b"].map(|name| has(&first, name)), [true, true, true, false]);
    drop(first);
    assert!(!has(&session(), "a"));
}

#[test]
fn an_error_loses_no_reference() {
    let mut session = session();
    let definitions = r#"
        func down(n) { var held = [n]; return [held, n == 0 ? 1 / n : down(n - 1)]; }
        func last(f, a) { var held = [a]; return f(a); }
        var text = "a" * 500;"#;
    assert_eq!(run(&mut session, definitions), Ending::Finished);
    let before = Leaks::find();
    for failing in [
        "down(100)",
        "missing",
        "-[1]",
        "[1] - [2]",
        "[1] + {}",
        "(text + 1) * -1",
        "[1][[2]]",
        "func() { [1][5] = [2]; }()",
        "func() { text[0] = [2]; }()",
        "func() { ({})[[1]] = [2]; }()",
        "[1]([2])",
        "func(a) {}([1], [2])",
        "last(down, [1])",
        "last([1], [2])",
        "last(sqrt, [1])",
        "insert([1], 9, [2])",
        "[min][0](1, 2, [3])",
        "assert(false, [text])",
        "readFile(text + 1)",
        "sort([[1], [2]], func(a, b) { return a < b; })",
        "eval([1])",
        "last(eval, text + ')')",
        "func(a) { return eval(text + ' ' + a); }([1])",
    ] {
        let text = format!("[[0], {failing}];").replace('\'', "\"");
        assert_eq!(run(&mut session, &text), Ending::Failed, "{failing}");
        super::eval::forget_all();
        assert_eq!(Leaks::find(), before, "{failing}");
    }
}

#[test]
fn an_interrupt_stops_a_loop_and_endless_tail_calls() {
    for text in ["while (true);", "do; while (true);", "func f() { return f(); } f();"] {
        let (mut session, has_stopped) = (session(), AtomicBool::new(false));
        thread::scope(|scope| {
            scope.spawn(|| {
                while !has_stopped.load(Ordering::Relaxed) {
                    interrupt();
                    thread::yield_now();
                }
            });
            let ending = run(&mut session, text);
            has_stopped.store(true, Ordering::Relaxed);
            assert_eq!(ending, Ending::Failed);
        });
        assert_eq!(run(&mut session, "for (var i = 0; i < 9; i++);"), Ending::Finished);
    }
}

#[test]
fn evaluated_code_lives_as_long_as_its_functions_and_no_longer() {
    let mut session = session();
    let text = r#"
        var kept = eval("func() { return \"still \" + \"here\"; }");
        func churn(i) { eval("var a" + i + " = func() { return a" + i + "; };"); }
        func repeat(count) { for (var i = 0; i < count; i++) churn(i); }"#;
    assert_eq!(run(&mut session, text), Ending::Finished);
    let mut held_after = |text| {
        assert_eq!(run(&mut session, text), Ending::Finished);
        super::eval::forget_all();
        (Leaks::find(), globals::count())
    };
    assert_eq!(held_after("repeat(1);"), held_after("repeat(5000);"));
    assert_eq!(run(&mut session, r#"assert(kept() == "still here");"#), Ending::Finished);
}
