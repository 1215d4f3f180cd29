//! Snapshots of diagnostics as the user sees them.

use bob_frontend::source::{FileId, SourceFile, Span};
use insta::assert_snapshot;

use super::*;

fn sources_of(text: &[u8]) -> Sources {
    Sources { files: vec![SourceFile::new("test.bob".into(), text.to_vec())] }
}

fn render(text: &[u8], diagnostics: &[Diagnostic]) -> String {
    let mut buffer = Buffer::no_color();
    write_diagnostics(&mut buffer, &sources_of(text), diagnostics);
    String::from_utf8(buffer.into_inner()).unwrap()
}

fn span(start: usize, end: usize) -> Span {
    Span { file: FileId(0), start: start as u32, end: end as u32 }
}

fn find(text: &[u8], word: &str) -> Span {
    let start = text.windows(word.len()).position(|it| it == word.as_bytes()).unwrap();
    span(start, start + word.len())
}

#[test]
fn labels_and_notes() {
    let text = b"var first;\nvar between;\n\tvar second;\n\n\n\nprint(third);\n";
    let warning = Diagnostic::warning(find(text, "third"), "a message")
        .with_label("here")
        .with_related(find(text, "first"), "and here")
        .with_related(find(text, "second"), "after a tab")
        .with_help("try this");
    assert_snapshot!(render(text, &[warning]));
}

#[test]
fn bytes_that_a_terminal_must_not_see() {
    let text = b"/* caf\xE9 \x1B[2J \0 \xE6\x97\xA5\xE6\x9C\xAC */ oops\n";
    assert_snapshot!(render(text, &[Diagnostic::error(find(text, "oops"), "a message")]));
}

#[test]
fn an_enormous_line_is_cut_to_its_labels() {
    let filler = "\"é\", ".repeat(100_000);
    let text = format!("var a = [{filler}oops {filler}];\n").into_bytes();
    let error = Diagnostic::error(find(&text, "oops"), "a message")
        .with_related(find(&text, "["), "opened here");
    assert_snapshot!(render(&text, &[error]));
}

#[test]
fn a_span_of_several_lines_is_marked_on_its_first() {
    let text = b"print(\"never\nclosed);\n";
    assert_snapshot!(render(text, &[Diagnostic::error(span(6, text.len()), "a message")]));
}

#[test]
fn every_span_of_awkward_text_is_placed_on_its_line() {
    let long = [&b"\xF0\x9F\x98\x80\x80\xE9"[..]; 45].concat();
    for text in [&b""[..], b"\n", b"a", b"\xC3\xA9\n\n\xFF\r\t\xE2\x82\nz", &long] {
        for start in 0..=text.len() {
            let line = 1 + text[..start].iter().filter(|&&byte| byte == b'\n').count();
            for end in [start, start + 1, start + 100] {
                let error = Diagnostic::error(span(start, end), "").with_related(span(0, 1), "");
                assert!(render(text, &[error]).contains(&format!("test.bob:{line}:")));
            }
        }
    }
}

#[test]
fn a_flood_of_warnings_leaves_room_for_the_error() {
    let mut diagnostics = vec![Diagnostic::warning(span(0, 1), "minor"); 1000];
    diagnostics.push(Diagnostic::error(span(0, 1), "major"));
    let shown = render(b"x", &diagnostics);
    assert_eq!(shown.matches("warning: minor").count(), MOST_DIAGNOSTICS - 1);
    assert!(shown.contains("error: major") && shown.contains("801 more not shown"));
}
