//! Seeded random text: raw bytes, runs of words, and golden programs with a few words changed.

use std::fs;
use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;

const CASES: u32 = 1000;

#[test]
fn any_bob_text_gives_a_program_or_a_diagnostic() {
    try_texts_like("bob", check_bob);
}

#[test]
fn any_koby_text_gives_a_program_or_a_diagnostic() {
    try_texts_like("kb", check_koby);
}

#[test]
fn any_boba_text_gives_a_program_or_a_diagnostic() {
    try_texts_like("bb", check_boba);
}

type Word = Vec<u8>;

fn try_texts_like(extension: &str, check: fn(&[u8])) {
    let programs = programs_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), extension);
    let mut words = programs.concat();
    words.sort();
    words.dedup();
    let word = prop_oneof![
        8 => select(words),
        2 => select(dictionary()),
        2 => vec(b' '..=b'~', 0..3),
        1 => any::<char>().prop_map(|character| character.to_string().into_bytes()),
    ];
    let edits = vec((any::<Index>(), 0..4_usize, word.clone()), 1..4);
    let text = prop_oneof![
        1 => vec(any::<u8>(), 0..60),
        2 => vec(word, 0..40).prop_map(|words| words.join(&b' ')),
        6 => (select(programs), edits).prop_map(|(program, edits)| edited(program, edits)),
    ];
    let config = Config { cases: CASES, rng_seed: RngSeed::Fixed(1), ..Config::default() };
    let mut runner = TestRunner::new(Config { failure_persistence: None, ..config });
    let text = text.prop_map(Shown);
    let checked = runner.run(&text, |Shown(text)| {
        check(&text);
        Ok(())
    });
    checked.unwrap();
}

/// The entries of libFuzzer's dictionary.
fn dictionary() -> Vec<Word> {
    let lines = include_str!("../script.dict").lines();
    let entries = lines.filter_map(|line| line.strip_prefix('"')?.strip_suffix('"'));
    entries.map(|entry| entry.replace(r#"\""#, "\"").replace(r"\\", r"\").into()).collect()
}

/// Each edit has a place, how many words it removes there, and the word that it puts in.
fn edited(mut program: Vec<Word>, edits: Vec<(Index, usize, Word)>) -> Vec<u8> {
    for (place, removed, word) in edits {
        let start = place.index(program.len() + 1);
        program.splice(start..program.len().min(start + removed), [word]);
    }
    program.concat()
}

/// In a fixed order, each cut into names and single bytes.
fn programs_under(folder: &Path, extension: &str) -> Vec<Vec<Word>> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    let mut programs = Vec::new();
    for path in paths {
        if path.is_dir() {
            programs.extend(programs_under(&path, extension));
        } else if path.extension().is_some_and(|found| found == extension) {
            let text = fs::read(path).unwrap();
            let words =
                text.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
            programs.push(words.map(<[u8]>::to_vec).collect());
        }
    }
    programs
}

/// Makes a failing text readable in the report.
struct Shown(Vec<u8>);

impl std::fmt::Debug for Shown {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "b\"{}\"", self.0.escape_ascii())
    }
}
