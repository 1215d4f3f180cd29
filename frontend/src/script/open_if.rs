//! Lets an `if` and its `else` arrive as two inputs of the REPL.
//!
//! Waiting for an `else` that may never come would leave every `if` unanswered until the next line.
//! So the `if` runs at once, and tells whether an `else` would have been due.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::ast::{Block, Expression, ExpressionKind, Statement};

/// The `if`s that have run and may still get an `else`, outermost first: whether each one's is due.
#[derive(Default)]
pub struct OpenIfs(Vec<bool>);

impl OpenIfs {
    /// Adds `count` inner ones. `due` is the position among them of the one that is due, if any is.
    pub fn open(&mut self, count: usize, due: Option<usize>) {
        self.0.extend((0..count).map(|position| Some(position) == due));
    }

    /// Gives the innermost its `else`, and tells whether that runs.
    pub(super) fn close_innermost(&mut self) -> Option<bool> {
        self.0.pop()
    }
}

/// Counts the `if`s at the end of the script that an `else` could join, and makes it give the
/// position of the one whose `else` would run. `None` if the next `else` would belong to an `if` in
/// a loop's body, which cannot be taken up again once the loop has run.
pub fn report_missing_elses(script: &mut Block) -> Option<usize> {
    let (mut places, mut is_in_loop) = (Vec::new(), false);
    let mut last = script.statements.last_mut();
    while let Some(statement) = last {
        last = match statement {
            Statement::If { otherwise: Some(body), .. } => Some(body),
            Statement::If { .. } if is_in_loop => return None,
            Statement::If { arms, otherwise } => {
                places.push(otherwise);
                arms.last_mut().map(|(_, body)| body)
            }
            Statement::Block(block) if block.is_for => block.statements.last_mut(),
            Statement::Loop(repetition) if repetition.tests_first => {
                is_in_loop = true;
                Some(&mut repetition.body)
            }
            _ => None,
        };
    }
    for (position, place) in places.iter_mut().enumerate() {
        let kind = ExpressionKind::Number(position as f64);
        **place = Some(Box::new(Statement::Return(Expression { kind, span: script.span })));
    }
    Some(places.len())
}
