//! Lets an `if` and its `else` arrive as two inputs of the REPL.
//!
//! Waiting for an `else` that may never come would leave every `if` unanswered until the next line.
//! So the `if` runs at once, and tells whether an `else` would have been due.

use alloc::boxed::Box;

use super::ast::{Block, Expression, ExpressionKind, Statement};

/// If the script ends in an `if` that an `else` could join, makes it give `true` where that `else`
/// would run.
pub fn report_missing_else(script: &mut Block) -> bool {
    let due = Expression { kind: ExpressionKind::Boolean(true), span: script.span };
    let Some(End::OpenIf(otherwise)) = script.statements.last_mut().map(end_of) else {
        return false;
    };
    *otherwise = Some(Box::new(Statement::Return(due)));
    true
}

/// What an `else` after a statement would belong to.
enum End<'a> {
    Closed,
    /// The place for it.
    OpenIf(&'a mut Option<Box<Statement>>),
    /// An `if` in a loop's body, which cannot be taken up again once the loop has run.
    RepeatedIf,
}

fn end_of(statement: &mut Statement) -> End<'_> {
    match statement {
        Statement::If { otherwise: Some(last), .. } => end_of(last),
        Statement::If { arms, otherwise } => match arms.last_mut().map(|(_, body)| end_of(body)) {
            Some(End::Closed) | None => End::OpenIf(otherwise),
            Some(inner) => inner,
        },
        Statement::Block(block) if block.is_for => {
            block.statements.last_mut().map_or(End::Closed, end_of)
        }
        Statement::Loop(repetition) if repetition.tests_first => match end_of(&mut repetition.body)
        {
            End::Closed => End::Closed,
            _ => End::RepeatedIf,
        },
        _ => End::Closed,
    }
}
