//! First-order terms and their unification, which is how a grammar speaks of types.

use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Variable(usize),
    /// `int`, `array(T)`, `3`
    Compound(&'static str, Rc<[Term]>),
    /// A piece of the program, kept so that it can be written again.
    Text(Rc<str>),
}

impl Term {
    /// A copy for one use of a rule, whose variables are numbered from `base`.
    pub fn shifted(&self, base: usize) -> Term {
        self.map_variables(&|index| Term::Variable(base + index))
    }

    fn map_variables(&self, replace: &impl Fn(usize) -> Term) -> Term {
        match self {
            Term::Variable(index) => replace(*index),
            Term::Compound(name, parts) if !parts.is_empty() => {
                Term::Compound(name, parts.iter().map(|part| part.map_variables(replace)).collect())
            }
            _ => self.clone(),
        }
    }

    pub fn is_ground(&self) -> bool {
        match self {
            Term::Variable(_) => false,
            Term::Compound(_, parts) => parts.iter().all(Term::is_ground),
            Term::Text(_) => true,
        }
    }

    /// False if the two cannot be unified, whatever their variables stand for.
    pub fn resembles(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Compound(name, parts), Term::Compound(other_name, other_parts)) => {
                name == other_name && parts.iter().zip(&**other_parts).all(|(a, b)| a.resembles(b))
            }
            _ => true,
        }
    }
}

/// What each variable stands for, with the history that lets a failed attempt be undone.
#[derive(Default)]
pub struct Bindings {
    values: Vec<Option<Term>>,
    trail: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Checkpoint {
    variables: usize,
    trail: usize,
}

impl Bindings {
    /// Makes so many new variables, and gives the number of the first.
    pub fn allocate(&mut self, count: usize) -> usize {
        let base = self.values.len();
        self.values.resize(base + count, None);
        base
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { variables: self.values.len(), trail: self.trail.len() }
    }

    pub fn undo(&mut self, checkpoint: Checkpoint) {
        self.trail.drain(checkpoint.trail..).for_each(|index| self.values[index] = None);
        self.values.truncate(checkpoint.variables);
    }

    /// The term with every bound variable replaced.
    pub fn resolve(&self, term: &Term) -> Term {
        term.map_variables(&|index| match &self.values[index] {
            Some(value) => self.resolve(value),
            None => Term::Variable(index),
        })
    }

    /// After a failure some variables may be left bound, for the caller to undo.
    pub fn unify(&mut self, a: &Term, b: &Term) -> Option<()> {
        match (a, b) {
            (Term::Variable(index), other) | (other, Term::Variable(index))
                if self.values[*index].is_some() =>
            {
                let value = self.values[*index].clone()?;
                self.unify(&value, other)
            }
            (Term::Compound(name, parts), Term::Compound(other_name, other_parts)) => {
                (name == other_name && parts.len() == other_parts.len()).then_some(())?;
                parts.iter().zip(&**other_parts).try_for_each(|(a, b)| self.unify(a, b))
            }
            _ if a == b => Some(()),
            (Term::Variable(index), other) | (other, Term::Variable(index)) => {
                self.values[*index] = Some(other.clone());
                self.trail.push(*index);
                Some(())
            }
            _ => None,
        }
    }
}
