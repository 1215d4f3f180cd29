//! A generated program, which remembers the goal that each of its parts was written for.

use std::borrow::Cow;

use crate::term::Term;

#[derive(Clone, Default)]
pub struct Node {
    /// Another node with the same goal may stand in its place.
    pub goal: Option<Term>,
    /// It is one of a repetition, and may be left out.
    pub is_optional: bool,
    pub parts: Vec<Part>,
}

#[derive(Clone)]
pub enum Part {
    Text(Cow<'static, str>),
    Child(Node),
}

impl Node {
    /// Each child's lines are indented as the line on which it starts. Blank lines are left out.
    pub fn render(&self) -> String {
        let mut text = String::new();
        self.write(&mut text);
        let lines: Vec<_> = text.lines().map(str::trim_end).filter(|it| !it.is_empty()).collect();
        lines.join("\n")
    }

    fn write(&self, text: &mut String) {
        let line = &text[text.rfind('\n').map_or(0, |at| at + 1)..];
        let indentation = line.len() - line.trim_start().len();
        for part in &self.parts {
            match part {
                Part::Child(child) => child.write(text),
                Part::Text(piece) => {
                    for line in piece.split_inclusive('\n') {
                        text.push_str(line);
                        if line.ends_with('\n') {
                            text.extend(std::iter::repeat_n(' ', indentation));
                        }
                    }
                }
            }
        }
    }

    /// The nodes below this one, shallowest first, each with the indexes of the parts that lead to it.
    pub fn descendants(&self) -> Vec<(Vec<usize>, &Node)> {
        let mut found = vec![(Vec::new(), self)];
        let mut next = 0;
        while let Some((path, node)) = found.get(next).cloned() {
            for (index, part) in node.parts.iter().enumerate() {
                if let Part::Child(child) = part {
                    found.push(([&path[..], &[index]].concat(), child));
                }
            }
            next += 1;
        }
        found.split_off(1)
    }

    pub fn at(&mut self, path: &[usize]) -> Option<&mut Node> {
        path.iter().try_fold(self, |node, &index| match node.parts.get_mut(index)? {
            Part::Child(child) => Some(child),
            Part::Text(_) => None,
        })
    }
}
