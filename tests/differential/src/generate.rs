//! Writes a random program by a grammar.
//!
//! A goal is met by trying its rules in a random order until one has all its holes filled. A hole
//! that is filled is never tried again, so a rule should start with the holes that may fail.

use std::borrow::Cow;
use std::rc::Rc;

use fastrand::Rng;

use crate::grammar::{Filling, Grammar, Piece, Rule};
use crate::term::{Bindings, Term};
use crate::tree::{Node, Part};

/// What a growing rule's weight is multiplied by, by how many of its goal enclose it.
const GROWTH: [f64; 5] = [1.0, 0.5, 0.25, 0.1, 0.04];

/// And by this, for each growing rule that encloses it, whatever the goal.
const NESTED_GROWTH: f64 = 0.8;

/// Once so many rules have been tried, the weights of those that grow are halved.
const TYPICAL_EFFORT: usize = 1500;

/// From here on no rule grows, so that every program is cheap to write, compile and run.
const MOST_EFFORT: usize = 6000;

/// Each program scales each rule's weight by one of these. So programs differ in kind, and many
/// keep to so few features that the optimiser can prove things about them. (Groce and others,
/// "Swarm Testing", 2012.)
const EMPHASES: [f64; 6] = [0.01, 0.01, 1.0, 1.0, 1.0, 4.0];

/// A rule as heavy as this is never muted: without such staples, a program does next to nothing.
const STAPLE_WEIGHT: f64 = 5.0;

pub fn program(grammar: &Grammar, goal: &'static str, seed: u64) -> Node {
    let mut random = Rng::with_seed(seed);
    let emphases = (0..grammar.rule_count).map(|_| EMPHASES[random.usize(..EMPHASES.len())]);
    let emphases = emphases.collect();
    let mut generator = Generator { emphases, random: Some(random), ..Generator::new(grammar) };
    generator
        .expand(&Term::Compound(goal, [].into()))
        .expect("a whole program can always be written")
}

/// What the first rules for `goal` give, with no variable in scope.
pub fn simplest(grammar: &Grammar, goal: &Term) -> Option<Node> {
    if !goal.is_ground() {
        return None;
    }
    Generator::new(grammar).expand(goal)
}

/// A variable of the program being written.
#[derive(Clone)]
struct Declared {
    name: Rc<str>,
    kind: Term,
    type_: Term,
}

/// What a rule may change for the rest of its own template.
#[derive(Clone, Copy, Default)]
struct Context {
    /// How deep loops and calls may still nest when the program runs.
    budget: usize,
    /// How many of the settings are in force.
    settings: usize,
    /// How many variables stay in scope after the rule, if it has opened a scope.
    scope: Option<usize>,
}

struct Generator<'a> {
    grammar: &'a Grammar,
    /// Without it, every choice is the first.
    random: Option<Rng>,
    /// By rule.
    emphases: Vec<f64>,
    bindings: Bindings,
    declared: Vec<Declared>,
    settings: Vec<(Term, Term)>,
    context: Context,
    /// The goals of the growing rules that are being expanded.
    growing: Vec<&'static str>,
    name_count: usize,
    /// How many rules have been tried.
    effort: usize,
}

impl<'a> Generator<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        Generator {
            grammar,
            random: None,
            emphases: Vec::new(),
            bindings: Bindings::default(),
            declared: Vec::new(),
            settings: Vec::new(),
            context: Context::default(),
            growing: Vec::new(),
            name_count: 0,
            effort: 0,
        }
    }

    fn expand(&mut self, goal: &Term) -> Option<Node> {
        let goal = self.bindings.resolve(goal);
        let (name, parts) = match &goal {
            Term::Compound(name, parts) => (*name, &parts[..]),
            Term::Text(text) => return Some(leaf(text.to_string())),
            Term::Variable(_) => panic!("a hole's type is not known yet"),
        };
        match (name, parts) {
            ("many", [item, least, most]) => return self.many(item, number(least), number(most)),
            ("pick", [kind, type_, rest]) => return self.pick(kind, type_, rest),
            ("quoted", [inner]) => {
                return Some(leaf(format!("{:?}", self.expand(inner)?.render())));
            }
            ("nothing", []) => {}
            ("scope", []) => self.context.scope = Some(self.declared.len()),
            ("let", [Term::Text(name), kind, type_]) => {
                let (name, kind, type_) = (name.clone(), kind.clone(), type_.clone());
                self.declared.push(Declared { name, kind, type_ });
            }
            ("set", [key, value]) => {
                self.settings.push((key.clone(), value.clone()));
                self.context.settings += 1;
            }
            ("is", [key, wanted]) => {
                let (_, value) = self.settings.iter().rfind(|(other, _)| other == key)?;
                self.bindings.unify(wanted, value)?;
            }
            ("budget", [level]) => self.context.budget = number(level),
            ("below", [level]) => (number(level) < self.context.budget).then_some(())?,
            ("repeats", []) => self.context.budget = self.context.budget.checked_sub(1)?,
            _ if self.grammar.rules.contains_key(name) => return self.choose_rule(name, &goal),
            _ => return self.choose_rule("value", &Term::Compound("value", [goal].into())),
        }
        Some(Node::default())
    }

    fn choose_rule(&mut self, name: &'static str, goal: &Term) -> Option<Node> {
        let growth = self.growth(name);
        let weigh = |rule: &'a Rule| {
            let least = if rule.weight >= STAPLE_WEIGHT { 1.0 } else { 0.0 };
            let emphasis = self.emphases.get(rule.id).unwrap_or(&1.0).max(least);
            Some((rule, rule.weight * emphasis * if rule.grows { growth? } else { 1.0 }))
        };
        let rules = self.grammar.rules[name].iter().filter(|rule| rule.goal.resembles(goal));
        let candidates = rules.filter_map(weigh).collect();
        self.first_success(candidates, |generator, rule| {
            let outer = generator.context;
            generator.context.scope = None;
            generator.growing.extend(rule.grows.then_some(name));
            let node = generator.apply(rule, goal);
            generator.growing.pop_if(|_| rule.grows);
            generator.declared.truncate(generator.context.scope.unwrap_or(usize::MAX));
            generator.settings.truncate(outer.settings);
            generator.context = outer;
            node
        })
    }

    /// What the weights of the growing rules for a goal are multiplied by, if any may be chosen.
    fn growth(&self, name: &str) -> Option<f64> {
        if self.random.is_none() || self.effort > MOST_EFFORT {
            return None;
        }
        let depth = self.growing.iter().filter(|&&other| other == name).count();
        let fatigue = 1.0 + self.effort as f64 / TYPICAL_EFFORT as f64;
        Some(GROWTH.get(depth)? * NESTED_GROWTH.powi(self.growing.len() as i32) / fatigue)
    }

    fn apply(&mut self, rule: &Rule, goal: &Term) -> Option<Node> {
        self.effort += 1;
        let base = self.bindings.allocate(rule.variables.len());
        self.bindings.unify(&rule.goal.shifted(base), goal)?;
        for (index, variable) in rule.variables.iter().enumerate() {
            if let Some(stem) = variable.strip_prefix('%') {
                self.name_count += 1;
                let name = Term::Text(format!("{stem}{}", self.name_count).into());
                self.bindings.unify(&Term::Variable(base + index), &name)?;
            }
        }
        let mut parts = Vec::new();
        for piece in &rule.template {
            match piece {
                Piece::Text(text) => parts.push(Part::Text(Cow::Borrowed(text))),
                Piece::Hole { filling, is_silent, saved_as } => {
                    let mut node = match filling {
                        Filling::Goal(goal) => self.expand(&goal.shifted(base))?,
                        Filling::OneOf(words) => leaf(words[self.up_to(words.len() - 1)]),
                    };
                    if let Some(variable) = saved_as {
                        // Its copies could not be shrunk along with it.
                        let text = node.render();
                        self.bindings
                            .unify(&variable.shifted(base), &Term::Text((*text).into()))?;
                        node = leaf(text);
                    }
                    parts.extend((!is_silent).then_some(Part::Child(node)));
                }
            }
        }
        Some(Node { goal: Some(self.bindings.resolve(goal)), is_optional: false, parts })
    }

    fn many(&mut self, item: &Term, least: usize, most: usize) -> Option<Node> {
        let mut parts = Vec::new();
        for _ in 0..least + self.up_to(most - least) {
            let node = Node { is_optional: true, ..self.expand(item)? };
            parts.extend([Part::Child(node), Part::Text("\n".into())]);
        }
        Some(Node { goal: Some(item.clone()), is_optional: false, parts })
    }

    /// The name of a variable, more likely a recent one, followed by what `rest` gives.
    fn pick(&mut self, kind: &Term, type_: &Term, rest: &Term) -> Option<Node> {
        let fits = |it: &&Declared| it.kind.resembles(kind) && it.type_.resembles(type_);
        let recent_first = self.declared.iter().rev().filter(fits).cloned();
        let candidates = recent_first.zip((2..).map(|rank| 1.0 / f64::from(rank))).collect();
        self.first_success(candidates, |generator, variable: Declared| {
            generator.bindings.unify(kind, &variable.kind)?;
            generator.bindings.unify(type_, &variable.type_)?;
            let name = Part::Text(variable.name.to_string().into());
            Some(Node {
                parts: vec![name, Part::Child(generator.expand(rest)?)],
                ..Node::default()
            })
        })
    }

    /// Draws candidates by their weights until one works. Those that fail leave no trace.
    fn first_success<T>(
        &mut self,
        mut candidates: Vec<(T, f64)>,
        attempt: impl Fn(&mut Self, T) -> Option<Node>,
    ) -> Option<Node> {
        while !candidates.is_empty() {
            let total: f64 = candidates.iter().map(|(_, weight)| weight).sum();
            let mut point = total * self.random.as_mut().map_or(0.0, Rng::f64);
            let drawn = candidates.iter().position(|(_, weight)| {
                point -= weight;
                point < 0.0
            });
            let (checkpoint, declared) = (self.bindings.checkpoint(), self.declared.len());
            if let Some(node) = attempt(self, candidates.remove(drawn.unwrap_or(0)).0) {
                return Some(node);
            }
            self.bindings.undo(checkpoint);
            self.declared.truncate(declared);
        }
        None
    }

    fn up_to(&mut self, most: usize) -> usize {
        self.random.as_mut().map_or(0, |random| random.usize(..=most))
    }
}

fn leaf(text: impl Into<Cow<'static, str>>) -> Node {
    Node { parts: vec![Part::Text(text.into())], ..Node::default() }
}

fn number(term: &Term) -> usize {
    match term {
        Term::Compound(digits, _) if let Ok(number) = digits.parse() => number,
        _ => panic!("{term:?} is not a number"),
    }
}
