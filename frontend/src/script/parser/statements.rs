//! The statements that Bob and Koby share.

use alloc::boxed::Box;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::{Context, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::ir::{Dialect, MAX_ARGUMENTS};
use crate::script::ast::{Block, Expression, ExpressionKind, Function, Loop, Name, Statement};
use crate::script::interner::Symbol;
use crate::script::open_if::OpenIfs;
use crate::script::token::TokenKind;
use crate::script::unit::Origin;
use crate::source::Span;

impl Parser<'_, '_> {
    /// script = statement* END
    pub(super) fn script(&mut self) -> Vec<Statement> {
        let mut statements = Vec::from_iter(core::iter::from_fn(|| self.late_else()));
        if !self.is_at(TokenKind::End) {
            self.unit.open_ifs = OpenIfs::default();
        }
        while !self.is_at(TokenKind::End) {
            if self.is_at(TokenKind::RightBrace) {
                let brace = self.advance();
                self.unit.report(Diagnostic::error(brace, "this `}` has no `{` to close"));
            } else {
                statements.push(self.statement());
            }
        }
        statements
    }

    /// The `else` of an `if` that the REPL has already run.
    fn late_else(&mut self) -> Option<Statement> {
        let is_due =
            self.is_at(TokenKind::Else).then(|| self.unit.open_ifs.close_innermost())??;
        let has_run = Expression { kind: ExpressionKind::Boolean(!is_due), span: self.advance() };
        let otherwise = Some(Box::new(self.body_in(self.context).ok()?));
        Some(Statement::If { arms: vec![(has_run, Statement::Empty)], otherwise })
    }

    fn statement(&mut self) -> Statement {
        let first = self.at;
        self.try_statement().unwrap_or_else(|_| {
            self.skip_statement(first);
            Statement::Empty
        })
    }

    fn try_statement(&mut self) -> Parsed<Statement> {
        let statement = match self.peek() {
            TokenKind::If => return self.if_statement(),
            TokenKind::While => return self.while_statement(),
            TokenKind::For => return self.for_statement(),
            TokenKind::LeftBrace => return self.block_statement(),
            TokenKind::Function if self.is_at_declaration() => return self.function_declaration(),
            TokenKind::Semicolon => Statement::Empty,
            TokenKind::Do => self.do_statement()?,
            TokenKind::Break => Statement::Break(self.loop_jump("break")),
            TokenKind::Continue => Statement::Continue(self.loop_jump("continue")),
            TokenKind::Return => self.return_statement()?,
            _ => self.declaration_or_simple_statement()?,
        };
        self.semicolon()?;
        Ok(statement)
    }

    fn is_at_declaration(&self) -> bool {
        match self.peek() {
            TokenKind::Function => {
                self.dialect == Dialect::Koby || self.peek_ahead(1) != TokenKind::LeftParen
            }
            other => other == TokenKind::Var,
        }
    }

    fn semicolon(&mut self) -> Parsed<()> {
        if self.eat(TokenKind::Semicolon) || self.may_omit_semicolon() {
            return Ok(());
        }
        self.missing_semicolon()
    }

    fn may_omit_semicolon(&self) -> bool {
        let ends_snippet =
            matches!(self.unit.origin, Origin::Snippet(_)) && self.is_at(TokenKind::End);
        ends_snippet || self.is_after_koby_block()
    }

    /// declaration = "var" NAME ("=" expression)?
    fn declaration_or_simple_statement(&mut self) -> Parsed<Statement> {
        if !self.eat(TokenKind::Var) {
            return self.simple_statement();
        }
        let name = self.declared_name("a name for the variable")?;
        let value =
            if self.eat(TokenKind::Equal) { self.expression()? } else { nothing(name.span) };
        Ok(Statement::Declare(name, value))
    }

    fn simple_statement(&mut self) -> Parsed<Statement> {
        match self.dialect {
            Dialect::Bob => self.assignment_or_expression(),
            Dialect::Koby => self.expression().map(Statement::Expression),
        }
    }

    /// function_declaration = FUNCTION NAME function
    fn function_declaration(&mut self) -> Parsed<Statement> {
        let keyword = self.advance();
        let name = self.declared_name("a name for the function")?;
        let function = self.function(keyword, Some(name.symbol))?;
        self.eat_koby_semicolon();
        Ok(Statement::Declare(name, function))
    }

    /// function = "(" NAME,* ")" block
    pub(super) fn function(&mut self, start: Span, name: Option<Symbol>) -> Parsed<Expression> {
        if !self.is_at(TokenKind::LeftParen) {
            return Err(self.unexpected("`(` and the parameters"));
        }
        let parameters =
            self.list(TokenKind::RightParen, |p| p.declared_name("a parameter's name"))?;
        self.check_parameters(&parameters);
        let header = self.span_since(start);
        let body = self.block_in(Context { is_in_function: true, is_in_loop: false })?;
        let function = Box::new(Function { name, parameters, body, span: header });
        Ok(Expression { kind: ExpressionKind::Function(function), span: self.span_since(start) })
    }

    fn check_parameters(&mut self, parameters: &[Name]) {
        if let Some(excess) = parameters.get(MAX_ARGUMENTS) {
            return self.too_many("parameters", excess.span);
        }
        for (index, again) in parameters.iter().enumerate() {
            if let Some(first) = parameters[..index].iter().find(|p| p.symbol == again.symbol) {
                let name = self.unit.symbols.name(again.symbol);
                let message = format!("the parameter `{name}` is already declared in this scope");
                let error = Diagnostic::error(again.span, message);
                self.unit.report(error.with_related(first.span, "first declared here"));
            }
        }
    }

    fn block_statement(&mut self) -> Parsed<Statement> {
        self.refuse_dict_as_statement()?;
        let block = self.block_in(self.context)?;
        self.eat_koby_semicolon();
        Ok(Statement::Block(block))
    }

    /// block = "{" statement* "}"
    pub(super) fn block_in(&mut self, context: Context) -> Parsed<Block> {
        let first = self.at;
        let opener = self.expect(TokenKind::LeftBrace, "`{`")?;
        let statements = self.nested_in(context, |parser| {
            let mut statements = Vec::new();
            while !matches!(parser.peek(), TokenKind::RightBrace | TokenKind::End) {
                statements.push(parser.statement());
            }
            statements
        })?;
        self.close(TokenKind::RightBrace, opener, "")?;
        Ok(self.block_since(first, statements))
    }

    fn nested_in<T>(&mut self, context: Context, parse: impl Fn(&mut Self) -> T) -> Parsed<T> {
        let outer = core::mem::replace(&mut self.context, context);
        let result = self.nested(|parser| Ok(parse(parser)));
        self.context = outer;
        result
    }

    /// The body of an `if` or a loop: any statement but a declaration.
    fn body_in(&mut self, context: Context) -> Parsed<Statement> {
        if self.is_at_declaration() {
            let error = Diagnostic::error(self.span(), "a declaration cannot be a body on its own");
            self.unit.report(error.with_help("declare it beforehand, or put braces around it"));
        }
        if !self.is_at(TokenKind::LeftBrace) {
            return self.nested_in(context, Self::statement);
        }
        // The braces count the level of nesting.
        let outer = core::mem::replace(&mut self.context, context);
        let block = self.statement();
        self.context = outer;
        Ok(block)
    }

    pub(super) fn loop_body(&mut self) -> Parsed<Statement> {
        self.body_in(Context { is_in_loop: true, ..self.context })
    }

    /// condition = "(" expression ")"
    pub(super) fn condition(&mut self) -> Parsed<Expression> {
        let opener = self.expect(TokenKind::LeftParen, "`(` before the condition")?;
        self.enclosed(opener, TokenKind::RightParen)
    }

    /// if = "if" condition body ("else" "if" condition body)* ("else" body)?
    fn if_statement(&mut self) -> Parsed<Statement> {
        let mut arms = Vec::new();
        while self.eat(TokenKind::If) {
            arms.push((self.condition()?, self.body_in(self.context)?));
            if !self.eat(TokenKind::Else) {
                return Ok(Statement::If { arms, otherwise: None });
            }
        }
        Ok(Statement::If { arms, otherwise: Some(Box::new(self.body_in(self.context)?)) })
    }

    /// while = "while" condition body
    fn while_statement(&mut self) -> Parsed<Statement> {
        self.advance();
        let (condition, body) = (self.condition()?, self.loop_body()?);
        let step = Statement::Empty;
        Ok(Statement::Loop(Box::new(Loop { condition, tests_first: true, body, step })))
    }

    /// for = "for" "(" (declaration | simple)? ";" expression? ";" simple? ")" body
    fn for_statement(&mut self) -> Parsed<Statement> {
        let first = self.at;
        let keyword = self.advance();
        let opener = self.expect(TokenKind::LeftParen, "`(` after `for`")?;
        let (initialiser, condition, step) = self.nested(|parser| {
            let initialiser = match parser.peek() {
                TokenKind::Semicolon => Statement::Empty,
                _ => parser.declaration_or_simple_statement()?,
            };
            parser.expect(TokenKind::Semicolon, "`;` after the loop's initialiser")?;
            let condition = match parser.peek() {
                TokenKind::Semicolon => {
                    Expression { kind: ExpressionKind::Boolean(true), span: keyword }
                }
                _ => parser.expression()?,
            };
            parser.expect(TokenKind::Semicolon, "`;` after the loop's condition")?;
            let step = match parser.peek() {
                TokenKind::RightParen => Statement::Empty,
                _ => parser.simple_statement()?,
            };
            Ok((initialiser, condition, step))
        })?;
        self.close(TokenKind::RightParen, opener, "")?;
        let body = self.loop_body()?;
        let repetition = Box::new(Loop { condition, tests_first: true, body, step });
        let block = self.block_since(first, vec![initialiser, Statement::Loop(repetition)]);
        Ok(Statement::Block(Block { is_for: true, ..block }))
    }

    fn loop_jump(&mut self, keyword: &str) -> Span {
        let span = self.advance();
        if !self.context.is_in_loop {
            let mut error = Diagnostic::error(span, format!("`{keyword}` outside a loop"));
            if self.context.is_in_function {
                error = error.with_note("note: the loop must be in the same function");
            }
            self.unit.report(error);
        }
        span
    }

    /// return = "return" expression?
    fn return_statement(&mut self) -> Parsed<Statement> {
        let keyword = self.advance();
        if !self.context.is_in_function {
            let error = Diagnostic::error(keyword, "`return` outside a function");
            self.unit.report(error.with_help("`exit()` ends the program"));
        }
        Ok(Statement::Return(match self.peek() {
            TokenKind::Semicolon | TokenKind::RightBrace | TokenKind::End => nothing(keyword),
            _ => self.expression()?,
        }))
    }
}

fn nothing(span: Span) -> Expression {
    Expression { kind: ExpressionKind::Nothing, span }
}
