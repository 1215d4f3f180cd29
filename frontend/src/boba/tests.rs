//! Programs held in memory, through the public door: snapshots of each stage, and the limits.

use std::fmt::Write;

use insta::assert_snapshot;

use super::{Loader, compile, dump_ast, dump_tokens, foreign, library};
use crate::diagnostic::Outcome;
use crate::ir::{Program, verify};
use crate::source::{FileId, SourceFile, Sources, Span};

struct Files(std::collections::HashMap<String, String>);

impl Loader for Files {
    fn identify(&mut self, path: &str) -> Option<String> {
        self.0.contains_key(path).then(|| path.into())
    }

    fn read(&mut self, path: &str) -> Result<SourceFile, String> {
        Ok(SourceFile::new(path.into(), self.0[path].clone().into()))
    }
}

/// The first file is the main one. Whatever compiles must pass the verifier.
fn build(files: &[(&str, &str)]) -> (Sources, Outcome<Program>) {
    let mut loader = Files(files.iter().map(|&(path, text)| (path.into(), text.into())).collect());
    let mut sources = Sources::default();
    let main = sources.add(loader.read(files[0].0).unwrap());
    let outcome = compile(&mut sources, main, &mut loader);
    outcome.product.iter().for_each(|program| verify(program).unwrap());
    (sources, outcome)
}

fn report(files: &[(&str, &str)]) -> String {
    let (sources, outcome) = build(files);
    let place = |span: Span| {
        let file = &sources[span.file];
        let text = String::from_utf8_lossy(&file.text[span.start as usize..span.end as usize]);
        format!("{}:{} `{text}`", file.path, file.line_number(span.start))
    };
    let mut text = String::new();
    for diagnostic in outcome.diagnostics {
        writeln!(text, "{:?}: {}", diagnostic.severity, diagnostic.message).unwrap();
        for (span, label) in [(diagnostic.span, diagnostic.label)].iter().chain(&diagnostic.related)
        {
            writeln!(text, "{}", format!("  at {} {label}", place(*span)).trim_end()).unwrap();
        }
        diagnostic.notes.iter().for_each(|note| writeln!(text, "  {note}").unwrap());
    }
    text
}

fn errors(text: &str) -> String {
    report(&[("main.bb", text)])
}

fn program(text: &str) -> Program {
    let (_, outcome) = build(&[("main.bb", text)]);
    outcome.product.unwrap_or_else(|| panic!("{}", errors(text)))
}

const SAMPLE: &str = r#"import lib.std
inline half: int n, char c -> int
  const TWO 2
  n TWO /
to start: ptr argv, int argc -> void
  buffer cell 3
  0x10 while dup -1 >
    dup argc % 0 = if
      "a\n" traceback
    elif dup cell derefi =
      reff half 39 syscall 1 drop
    else
      'x' half
    1 -
"#;

#[test]
fn tokens() {
    let mut sources = Sources::default();
    let text = "to f-1.x: ->int # c\n\t7*-5 -5 \\ # c\n'\\n' \"\\0\"<=\n";
    sources.add(SourceFile::new("main.bb".into(), text.into()));
    assert_snapshot!(dump_tokens(&sources, FileId(0)).product.unwrap());
}

#[test]
fn syntax_tree() {
    let (sources, _) = build(&[("main.bb", SAMPLE)]);
    assert_snapshot!(dump_ast(&sources, FileId(0)).product.unwrap());
}

#[test]
fn stack_ir() {
    assert_snapshot!(program(SAMPLE));
}

#[test]
fn lexical_errors() {
    assert_snapshot!(errors(concat!(
        "to start: -> int\n",
        "    18446744073709551616 -9223372036854775809\n",
        "    \"a\\qb\" 'ab' '' \"open\n",
        "    “ 1\u{a0}2 ! if\n",
        "        1 \\ 2\n",
        "      3\n",
        "      4\n",
    )));
}

#[test]
fn syntax_errors() {
    assert_snapshot!(errors(
        "
5 dup
to no_colon -> int
  syscall 7
to bad_type: float x -> int
  0
to no_comma: int a int b -> int
  0
to no_result: int a ->
  0
to no_body: -> void
const dup 1
const NOTHING
to bodies: -> void
  if 1 2 <
    1
  else:
    2
  else
    3
  reff 5
      4
  import lib.std
  while true:
    5
  while true
"
    ));
}

#[test]
fn type_errors() {
    assert_snapshot!(errors(
        r#"
import lib.std
to sum: -> int
  1 true + "not reported" +
to comparison: -> bool
  'a' 97 =
to underflow: int n -> int
  2 *
to store: ptr p -> void
  p 5 seti
to call: -> void
  true 42 puts
to reversed: -> void
  "text" STDOUT write
to system: -> void
  1 syscall 2
to result: -> ptr
  "below" 7
to start: -> int
  1 'c' debug rot
"#
    ));
}

#[test]
fn control_errors() {
    assert_snapshot!(errors(
        r#"
to not_bool: -> void
  1 if
    1 drop
to no_else: -> void
  'c' true if
    1
to unlike: -> void
  true if
    1
  elif false
    2
  else
    "three"
to eats: -> void
  0 while 3 <
    1 +
to start: -> void
  0 while dup 3 <
    dup 1 +
"#
    ));
}

#[test]
fn name_errors() {
    assert_snapshot!(errors(
        "
const SIZE 1
buffer SIZE 8
const A B
const B A
const C SIZ
buffer cells twice
buffer negative -1
buffer huge 1500000001
to twice: int n, int n -> void
  puts new_dict twise n-1 1.5 reff A
inline ping: -> void
  pong
inline pong: -> void
  ping
to start: int argc -> int
  0
"
    ));
}

#[test]
fn habits_from_other_languages() {
    let syntax = "// A comment.\nconst A 1\ndef f:\n  true false && 1;\n  for i\n    i\n";
    let words =
        "to a: -> bool\n  1 2 ==\nto b: -> bool\n  1 == 2\nto start: -> void\n  null print\n";
    assert_snapshot!(errors(syntax) + &errors(words));
}

#[test]
fn foreign_spellings_that_mean_something_are_left_alone() {
    assert_eq!(errors("to len: -> int\n  1 2 3 ++\nto start: -> bool\n  true len 6 ==\n"), "");
}

#[test]
fn the_self_hosted_compiler_has_the_same_hints() {
    let table = include_str!("../../../bootstrap/foreign.bb").replace("\"\n  \"", "\" \"");
    for (spellings, hint) in foreign::HINTS {
        assert!(table.contains(&format!("\"{spellings}\" \"{hint}\" offer")), "{spellings}");
    }
    assert_eq!(table.matches("\" offer").count(), foreign::HINTS.len());
}

#[test]
fn import_errors() {
    let main = "import util.bb\nimport lib.std.lists\nimport ..up\nimport util\n";
    assert_snapshot!(report(&[("app/main.bb", main), ("app/util.bb", "const\n")]));
}

#[test]
fn imports_are_sought_here_then_beside_the_importer_then_beside_the_main_file() {
    let files = [
        ("app/main.bb", "import parts.first\nto start: -> int\n  0\n"),
        ("app/parts/first.bb", "import a\nimport b\nimport c\nimport lib.std.math\n"),
        ("a.bb", ""),
        ("app/parts/a.bb", ""),
        ("app/parts/b.bb", ""),
        ("app/b.bb", ""),
        ("app/c.bb", ""),
        ("app/lib/std/math.bb", ""),
    ];
    let (sources, outcome) = build(&files);
    assert!(outcome.product.is_some());
    let paths: Vec<&str> = sources.files[2..].iter().map(|file| file.path.as_str()).collect();
    let found = ["a.bb", "app/parts/b.bb", "app/c.bb", "app/lib/std/math.bb", "lib/std/core.bb"];
    assert_eq!(paths, found);
}

#[test]
fn the_whole_library_checks_and_is_dropped_when_unused() {
    let imports: String = library::modules().map(|module| format!("import {module}\n")).collect();
    let program = program(&format!("{imports}to start: -> int\n  0\n"));
    assert_eq!((program.functions.len(), program.data.len()), (2, 0));
}

#[test]
fn every_library_word_has_a_comment() {
    for source in library::modules().filter_map(library::source) {
        for (above, line) in source.lines().zip(source.lines().skip(1)) {
            let declares = line.starts_with("to ") || line.starts_with("inline ");
            assert!(!declares || above.starts_with('#'), "{line}");
        }
    }
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth: usize| {
        let lines: String = (1..=depth).map(|level| format!("{:level$}true if\n", "")).collect();
        format!("to start: -> void\n{lines}{:depth$} 1 drop\n", "")
    };
    program(&nested(500));
    assert_eq!(errors(&nested(501)).matches("Error: ").count(), 1);
    let conditions = format!("to start: -> void\n  {}", "while ".repeat(100_000));
    assert!(errors(&conditions).starts_with("Error: blocks are nested more than 500 deep"));
}

#[test]
fn flat_input_takes_no_recursion() {
    const COUNT: usize = 10_000;
    let each = |part: &dyn Fn(usize) -> String| (0..COUNT).map(part).collect::<String>();
    let text = format!(
        "import m0\n{}const c{COUNT} 1\n{}inline f{COUNT}: -> int\n  0\n\
         to start: -> int\n  false if\n    0\n{}  else\n    f0\n",
        each(&|n| format!("const c{n} c{}\n", n + 1)),
        each(&|n| format!("inline f{n}: -> int\n  f{}\n", n + 1)),
        each(&|n| format!("  elif c{n} 0 =\n    {n}\n")),
    );
    let module = |n| (format!("m{n}.bb"), format!("import m{}\n", (n + 1) % COUNT));
    let modules: Vec<(String, String)> = (0..COUNT).map(module).collect();
    let mut files = vec![("main.bb", text.as_str())];
    files.extend(modules.iter().map(|(path, text)| (path.as_str(), text.as_str())));
    assert_eq!(build(&files).1.product.unwrap().functions.len(), COUNT + 3);
}

#[test]
fn every_cut_and_hole_gives_a_program_or_an_error() {
    for at in 0..SAMPLE.len() {
        for text in [SAMPLE[..at].into(), [&SAMPLE[..at], &SAMPLE[at + 1..]].concat()] {
            let text: String = text;
            let (_, outcome) = build(&[("main.bb", &text)]);
            assert!(outcome.product.is_some() || !outcome.diagnostics.is_empty(), "{text}");
        }
    }
}
