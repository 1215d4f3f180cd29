//! Reads the files in `grammars/`, whose notation README.md describes.

use std::collections::HashMap;

use crate::term::Term;

/// Where a rule's template starts on each of its lines. The weight stands before that.
const TEMPLATE_COLUMN: usize = 8;

/// The rules, by the name of their goal, in the order in which they were written.
pub struct Grammar {
    pub rules: HashMap<&'static str, Vec<Rule>>,
    pub rule_count: usize,
}

pub struct Rule {
    pub id: usize,
    pub goal: Term,
    pub weight: f64,
    /// It makes the program larger, so it is chosen less often the deeper it is nested.
    pub grows: bool,
    /// The names of its logic variables, by number. Those that start with `%` are fresh names.
    pub variables: Vec<&'static str>,
    pub template: Vec<Piece>,
}

pub enum Piece {
    Text(&'static str),
    Hole { filling: Filling, is_silent: bool, saved_as: Option<Term> },
}

pub enum Filling {
    Goal(Term),
    OneOf(Vec<&'static str>),
}

impl Grammar {
    /// Panics on a mistake, since the grammars are part of this program.
    pub fn parse(files: &[&'static str]) -> Grammar {
        let mut grammar = Grammar { rules: HashMap::new(), rule_count: 0 };
        let is_content = |line: &&str| !line.is_empty() && !line.trim_start().starts_with('#');
        let mut lines = files.iter().flat_map(|file| file.lines()).filter(is_content).peekable();
        let split = |line: &'static str| line.split_at(TEMPLATE_COLUMN.min(line.len()));
        while let Some(goal) = lines.next() {
            while let Some(line) = lines.next_if(|line| line.starts_with(' ')) {
                let (weight, first) = split(line);
                let mut template = vec![first];
                while let Some(line) = lines.next_if(|line| split(line).0.trim().is_empty()) {
                    template.push(split(line).1);
                }
                grammar.add(goal, weight.trim(), &template);
            }
        }
        grammar
    }

    fn add(&mut self, goal: &'static str, weight: &str, lines: &[&'static str]) {
        let mut reader = Reader { rest: goal, variables: Vec::new() };
        let goal = reader.term();
        let Term::Compound(name, _) = goal else { panic!("{goal:?} cannot be a goal") };
        let mut template = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            template.extend((index > 0).then_some(Piece::Text("\n")));
            reader.rest = line;
            while !reader.rest.is_empty() {
                template.push(reader.piece());
            }
        }
        let grows = weight.ends_with('*');
        let weight = weight.trim_end_matches('*').parse();
        let weight = weight.unwrap_or_else(|_| panic!("no weight before {:?}", lines[0]));
        let (id, variables) = (self.rule_count, reader.variables);
        let rule = Rule { id, goal, weight, grows, variables, template };
        self.rules.entry(name).or_default().push(rule);
        self.rule_count += 1;
    }
}

struct Reader {
    rest: &'static str,
    variables: Vec<&'static str>,
}

impl Reader {
    fn piece(&mut self) -> Piece {
        let starts_hole = |at: &usize| {
            matches!(self.rest.as_bytes()[*at..], [b'$' | b'@', ..] | [b'%', b'a'..=b'z', ..])
        };
        let text_length = (0..self.rest.len()).find(starts_hole).unwrap_or(self.rest.len());
        if text_length > 0 {
            return Piece::Text(self.take(text_length));
        }
        let is_silent = !self.eat("$") && self.eat("@");
        let (filling, saved_as) = match self.filling() {
            Filling::Goal(variable @ Term::Variable(_)) if self.eat("=") => {
                (self.filling(), Some(variable))
            }
            filling => (filling, None),
        };
        if is_silent {
            self.rest = self.rest.trim_start();
        }
        Piece::Hole { filling, is_silent, saved_as }
    }

    fn filling(&mut self) -> Filling {
        if !self.eat("{") {
            return Filling::Goal(self.term());
        }
        let words = self.take(self.rest.find('}').expect("a choice ends with `}`"));
        self.eat("}");
        Filling::OneOf(words.split_whitespace().collect())
    }

    fn term(&mut self) -> Term {
        let is_in_name = |&(at, byte): &(usize, u8)| {
            byte.is_ascii_alphanumeric() || byte == b'_' || (at, byte) == (0, b'%')
        };
        let name = self.take(self.rest.bytes().enumerate().take_while(is_in_name).count());
        assert!(!name.is_empty(), "expected a term at {:?}", self.rest);
        if name.starts_with(|first: char| first.is_ascii_uppercase() || "%_".contains(first)) {
            let known = self.variables.iter().position(|&other| other == name && name != "_");
            return Term::Variable(known.unwrap_or_else(|| {
                self.variables.push(name);
                self.variables.len() - 1
            }));
        }
        let mut parts = Vec::new();
        if !self.rest.starts_with("($") && self.eat("(") {
            while !self.eat(")") {
                parts.push(self.term());
                self.eat(", ");
            }
        }
        Term::Compound(name, parts.into())
    }

    fn take(&mut self, length: usize) -> &'static str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }
}
