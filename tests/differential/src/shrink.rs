//! Makes a failing program as short as it can while it still fails.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use crate::generate;
use crate::grammar::Grammar;
use crate::tree::Node;

/// A program that hangs takes long to try.
const TIME_LIMIT: Duration = Duration::from_secs(90);

/// How many of its own descendants are tried in a node's place.
const MOST_DESCENDANTS: usize = 6;

pub fn shrink(grammar: &Grammar, mut program: Node, mut fails: impl FnMut(&str) -> bool) -> String {
    let deadline = Instant::now() + TIME_LIMIT;
    let mut tried = HashSet::new();
    let mut shortest = program.render();
    let mut accepts = |text: String| {
        let is_new = text.len() < shortest.len() && tried.insert(text.clone());
        let is_better = is_new && Instant::now() < deadline && fails(&text);
        is_better.then(|| shortest = text).is_some()
    };
    // Leaving parts out gains most for each try, so the finer steps wait until it gains nothing.
    while sweep(&mut program, removal, &mut accepts)
        || sweep(&mut program, |node| stand_ins(grammar, node), &mut accepts)
    {}
    program.render()
}

/// Offers each node its replacements, and gives whether any was accepted.
fn sweep(
    program: &mut Node,
    replacements: impl Fn(&Node) -> Vec<Node>,
    accepts: &mut impl FnMut(String) -> bool,
) -> bool {
    let mut paths: Vec<_> = program.descendants().into_iter().map(|(path, _)| path).collect();
    // Later code goes first, since it is what uses the declarations of earlier code.
    paths.sort_by(|a, b| a.len().cmp(&b.len()).then(b.cmp(a)));
    let mut has_shrunk = false;
    for path in paths {
        let Some(original) = program.at(&path).cloned() else { continue };
        let put = |program: &mut Node, node: Node| {
            let place = program.at(&path).expect("nothing above the node has changed");
            *place = Node { is_optional: place.is_optional, ..node };
        };
        let is_replaced = replacements(&original).into_iter().any(|replacement| {
            put(program, replacement);
            accepts(program.render())
        });
        if !is_replaced {
            put(program, original);
        }
        has_shrunk |= is_replaced;
    }
    has_shrunk
}

fn removal(node: &Node) -> Vec<Node> {
    node.is_optional.then(Node::default).into_iter().collect()
}

fn stand_ins(grammar: &Grammar, node: &Node) -> Vec<Node> {
    let Some(goal) = &node.goal else { return Vec::new() };
    let alike = node.descendants().into_iter().filter(|(_, inner)| inner.goal == node.goal);
    let alike = alike.take(MOST_DESCENDANTS).map(|(_, inner)| inner.clone());
    generate::simplest(grammar, goal).into_iter().chain(alike).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SUMS: &str = "
program
  1     $many(line, 20, 20)
line
  1     print($int);
value(int)
  1     ${0 1 2 7}
  9*    ($int + $int)
";

    #[test]
    fn only_what_fails_is_left() {
        let grammar = Grammar::parse(&[SUMS]);
        let program = generate::program(&grammar, "program", 1);
        assert_eq!(program.render().lines().count(), 20);
        assert_eq!(shrink(&grammar, program, |text| text.contains('7')), "print(7);");
    }
}
