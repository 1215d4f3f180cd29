//! The syntax tree that Bob and Koby share.
//!
//! What is flat in the source is flat here: a long sum, an `else if` chain or a run of calls is one
//! node with a list. So the tree is only as deep as the source is nested, which the parser limits,
//! and every walk of it may recurse.
//!
//! Operators are already those of the IR, since the parser knows what its language means by each.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::interner::Symbol;
use crate::ir::{BinaryOp, UnaryOp};
use crate::source::Span;

crate::index_type! {
    /// Numbers each place where a variable is named.
    NameId;
    /// Numbers each block. A function goes by the number of its body.
    ScopeId;
}

pub struct Script {
    pub body: Block,
    pub name_count: usize,
    pub scope_count: usize,
}

#[derive(Clone, Copy)]
pub struct Name {
    pub id: NameId,
    pub symbol: Symbol,
    pub span: Span,
}

pub struct Block {
    pub scope: ScopeId,
    pub statements: Vec<Statement>,
    /// It stands for a `for` statement, and holds the initialiser and then the loop.
    pub is_for: bool,
    /// There is a call `eval(code)` somewhere inside, in a nested function or not.
    pub encloses_eval: bool,
    pub span: Span,
}

pub enum Statement {
    Empty,
    Expression(Expression),
    /// A `var`, or a named function.
    Declare(Name, Expression),
    Assign(Box<Assignment>),
    Block(Block),
    If {
        arms: Vec<(Expression, Statement)>,
        otherwise: Option<Box<Statement>>,
    },
    Loop(Box<Loop>),
    Break(Span),
    Continue(Span),
    Return(Expression),
}

pub struct Assignment {
    pub target: Target,
    /// The `+` of `+=`.
    pub operator: Option<BinaryOp>,
    pub value: Expression,
    pub span: Span,
}

pub enum Target {
    Name(Name),
    Element { container: Expression, key: Expression, span: Span },
}

pub struct Loop {
    pub condition: Expression,
    /// False for `do ... while`.
    pub tests_first: bool,
    pub body: Statement,
    pub step: Statement,
}

pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

pub enum ExpressionKind {
    Nothing,
    Boolean(bool),
    Number(f64),
    String(Symbol),
    Name(Name),
    Array(Vec<Expression>),
    Dict(Vec<(Symbol, Expression)>),
    Function(Box<Function>),
    Unary(UnaryOp, Box<Expression>),
    /// `++` or `--`.
    Step {
        operator: UnaryOp,
        target: Box<Target>,
        is_prefix: bool,
    },
    /// Each operation applies to the result so far.
    Binary(Box<Expression>, Vec<Operation>),
    Logical(Connective, Vec<Expression>),
    Conditional {
        arms: Vec<(Expression, Expression)>,
        otherwise: Box<Expression>,
    },
    /// Each suffix applies to the result so far. There is at least one.
    Postfix(Box<Expression>, Vec<(Suffix, Span)>),
    /// Koby's `a = b = value`.
    Assign(Vec<Name>, Box<Expression>),
}

pub struct Function {
    pub name: Option<Symbol>,
    pub parameters: Vec<Name>,
    pub body: Block,
    pub span: Span,
}

pub struct Operation {
    pub operator: BinaryOp,
    /// `!=` is a negated `==`.
    pub is_negated: bool,
    pub operand: Expression,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
}

pub enum Suffix {
    Call(Vec<Expression>),
    /// A call spelled `eval(code)`, which runs in the caller's scope if `eval` is the built-in.
    DirectEval(Expression),
    Index(Expression),
    Property(Symbol),
}
