//! Finds the name that a misspelt one was probably meant to be.

use alloc::vec::Vec;

/// Comparing two names takes the product of their lengths, and nobody types one this long.
const LONGEST_NAME: usize = 100;

/// The first of the closest `candidates`, if it differs from `name` in about a third at most.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (name.len() + 1) / 3;
    let is_close = |other: &&str| other.len().abs_diff(name.len()) <= allowed && *other != name;
    (name.len() <= LONGEST_NAME)
        .then_some(candidates.into_iter())?
        .filter(is_close)
        .map(|other| (distance(name.as_bytes(), other.as_bytes()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// The fewest insertions, removals, changes and swaps of neighbours, with case left aside.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let same = |i: usize, j: usize| a[i].eq_ignore_ascii_case(&b[j]);
    let mut row: Vec<usize> = (0..=b.len()).collect();
    let (mut above, mut two_above) = (row.clone(), row.clone());
    for i in 0..a.len() {
        (two_above, above, row) = (above, row, two_above);
        row[0] = i + 1;
        for j in 0..b.len() {
            let changed = above[j] + usize::from(!same(i, j));
            row[j + 1] = changed.min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && same(i, j - 1) && same(i - 1, j) {
                row[j + 1] = row[j + 1].min(two_above[j - 1] + 1);
            }
        }
    }
    row[b.len()]
}
