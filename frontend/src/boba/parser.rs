//! Tokens to a syntax tree, by recursive descent.
//!
//! It recurses only into nested blocks, at most [`MAX_NESTING`] deep, so later passes may recurse
//! over the tree too. After an error it goes on, inside a body with the next token and elsewhere
//! with the next declaration. Constants and buffers inside a function come out after it.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::ast::{
    Amount, Arm, Declaration, DeclarationKind, Function, Guard, Item, Name, Term, TermKind,
};
use super::errors::report;
use super::token::{Keyword, Token, TokenKind};
use super::types::Type;
use super::{foreign, lexer, primitive};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// How deep `if` and `while` may stand inside each other.
const MAX_NESTING: usize = 500;

const MAX_PARAMETERS: usize = 255;

/// Adds this file's errors to `diagnostics` in the order of the text.
pub fn parse(text: &[u8], file: FileId, diagnostics: &mut Vec<Diagnostic>) -> Vec<Item> {
    let mut errors = Vec::new();
    let tokens = lexer::tokenize(text, file, &mut errors);
    let (items, at, nesting, parse_errors) = Default::default();
    let last = Span { file, start: 0, end: 0 };
    let mut parser = Parser { text, tokens, at, last, nesting, items, errors: parse_errors };
    parser.file();
    errors.append(&mut parser.errors);
    errors.sort_by_key(|error| error.span.start);
    errors.into_iter().for_each(|error| report(diagnostics, error));
    parser.items
}

/// A rule that gives `None` has reported why.
struct Parser<'a> {
    text: &'a [u8],
    tokens: Vec<Token>,
    at: usize,
    /// The last token taken that is not indentation.
    last: Span,
    nesting: usize,
    items: Vec<Item>,
    errors: Vec<Diagnostic>,
}

impl Parser<'_> {
    /// file = { function | constant | buffer | "import" NAME }
    fn file(&mut self) {
        while *self.peek() != TokenKind::End {
            if self.item().is_none() {
                self.skip_to_item();
            }
        }
    }

    fn item(&mut self) -> Option<()> {
        match *self.peek() {
            TokenKind::Keyword(Keyword::To | Keyword::Inline) => self.function(),
            TokenKind::Keyword(Keyword::Const | Keyword::Buffer) => self.constant_or_buffer(),
            TokenKind::Keyword(Keyword::Import) => self.import(),
            TokenKind::Indent => self.fail(self.stray_indent()),
            _ => {
                let hint = if let TokenKind::Name(name) = self.peek() {
                    foreign::hint(name)
                } else {
                    None
                };
                let message = format!("expected a declaration, found {}", self.peek());
                self.fail(Diagnostic::error(self.span(), message).with_help(hint.unwrap_or(
                    "outside a function stand only `to`, `inline`, `const`, `buffer` and `import`",
                )))
            }
        }
    }

    /// The blocks on the way are still parsed, for the errors of their own.
    fn skip_to_item(&mut self) {
        use Keyword::{Buffer, Const, Import, Inline, To};
        loop {
            match self.peek() {
                TokenKind::End => return,
                TokenKind::Keyword(To | Inline | Const | Buffer | Import) if self.starts_line() => {
                    return;
                }
                TokenKind::Indent => drop(self.block()),
                _ => self.advance(),
            }
        }
    }

    fn import(&mut self) -> Option<()> {
        self.advance();
        let text = match self.peek() {
            TokenKind::Name(name) => name.clone(),
            TokenKind::Keyword(keyword) if !self.starts_line() => keyword.spelling().into(),
            _ => return self.fail(self.expected("a module such as `lib.std` after `import`")),
        };
        self.advance();
        self.items.push(Item::Import(Name { text, span: self.last }));
        Some(())
    }

    /// constant = "const" NAME amount;  buffer = "buffer" NAME amount;  amount = INTEGER | NAME
    fn constant_or_buffer(&mut self) -> Option<()> {
        let is_buffer = *self.peek() == TokenKind::Keyword(Keyword::Buffer);
        self.advance();
        let name = self.new_name(if is_buffer { "a buffer" } else { "a constant" })?;
        let amount = if let TokenKind::Integer(value) = *self.peek() {
            self.advance();
            Amount::Literal(value)
        } else {
            Amount::Constant(self.name(&format!("an integer or a constant after `{}`", name.text))?)
        };
        let kind = if is_buffer { DeclarationKind::Buffer } else { DeclarationKind::Constant };
        self.items.push(Item::Declaration(Declaration { name, kind: kind(amount) }));
        Some(())
    }

    /// function = ("to" | "inline") NAME ":" parameters "->" (TYPE | "void") block
    fn function(&mut self) -> Option<()> {
        let is_inline = *self.peek() == TokenKind::Keyword(Keyword::Inline);
        self.advance();
        let name = self.new_name("a function")?;
        self.expect(TokenKind::Colon, "`:` after the name of the function")?;
        let parameters = self.parameters()?;
        let is_void = self.eat(TokenKind::Name("void".into()));
        let result = if is_void { None } else { Some(self.type_name("a type or `void`")?) };
        let (result_span, position) = (self.last, self.items.len());
        if *self.peek() != TokenKind::Indent {
            return self.fail(self.expected(&format!("the indented body of `{}`", name.text)));
        }
        let body = self.block();
        let last_word = self.last;
        let function = Function { is_inline, parameters, result, result_span, body, last_word };
        let kind = DeclarationKind::Function(function);
        self.items.insert(position, Item::Declaration(Declaration { name, kind }));
        Some(())
    }

    /// parameters = [ TYPE NAME { "," TYPE NAME } [ "," ] ]
    fn parameters(&mut self) -> Option<Vec<(Type, Name)>> {
        let mut parameters = Vec::new();
        while !self.eat(TokenKind::Arrow) {
            let kind = self.type_name("the type of a parameter, or `->`")?;
            let name = self.new_name("a parameter")?;
            if parameters.len() == MAX_PARAMETERS {
                let message = format!("a function may have at most {MAX_PARAMETERS} parameters");
                let error = Diagnostic::error(name.span, message);
                return self.fail(error.with_help("pass the address of a record"));
            }
            parameters.push((kind, name));
            if *self.peek() != TokenKind::Arrow {
                self.expect(TokenKind::Comma, "`,` or `->` after the parameter")?;
            }
        }
        Some(parameters)
    }

    fn type_name(&mut self, expected: &str) -> Option<Type> {
        let kind = if let TokenKind::Name(name) = self.peek() { Type::named(name) } else { None };
        if kind.is_none() {
            let types = "note: the types are `int`, `bool`, `char` and `ptr`";
            return self.fail(self.expected(expected).with_note(types));
        }
        self.advance();
        kind
    }

    fn new_name(&mut self, owner: &str) -> Option<Name> {
        let name = self.name(&format!("the name of {owner}"))?;
        if primitive::is_reserved(&name.text) {
            let message = format!("`{}` is a built-in word, so it cannot name {owner}", name.text);
            report(&mut self.errors, Diagnostic::error(name.span, message));
        }
        Some(name)
    }

    fn name(&mut self, expected: &str) -> Option<Name> {
        let TokenKind::Name(text) = self.peek().clone() else {
            return self.fail(self.expected(expected));
        };
        self.advance();
        Some(Name { text, span: self.last })
    }

    /// block = INDENT { term } DEDENT
    fn block(&mut self) -> Vec<Term> {
        let mut terms = Vec::new();
        // A block that nothing asked for is read as part of this one.
        let mut open_blocks = 0;
        loop {
            if self.eat(TokenKind::Indent) {
                open_blocks += 1;
            }
            self.terms(&mut terms, |_| false);
            if *self.peek() == TokenKind::Indent {
                self.fail::<()>(self.stray_indent());
                continue;
            }
            self.advance();
            open_blocks -= 1;
            if open_blocks == 0 {
                return terms;
            }
        }
    }

    /// Reads up to the next change of indentation, or to a token that `ends` them.
    fn terms(&mut self, terms: &mut Vec<Term>, ends: fn(&TokenKind) -> bool) {
        use TokenKind::{Dedent, End, Indent};
        while !matches!(self.peek(), Indent | Dedent | End) && !ends(self.peek()) {
            let span = self.span();
            let Some(kind) = self.term() else { continue };
            let is_nested = matches!(kind, TermKind::If(_) | TermKind::While { .. });
            terms.push(Term { kind, span: if is_nested { span } else { span.to(self.last) } });
        }
    }

    /// term = LITERAL | WORD | "syscall" INTEGER | "reff" NAME | "debug" | if | while
    ///      | constant | buffer
    fn term(&mut self) -> Option<TermKind> {
        let kind = match self.peek() {
            TokenKind::Name(name) => TermKind::Word(name.clone()),
            TokenKind::Operator(operator) => TermKind::Word(String::from(*operator)),
            TokenKind::Integer(value) => TermKind::Literal(Type::Int, *value),
            TokenKind::Character(byte) => TermKind::Literal(Type::Char, i64::from(*byte)),
            TokenKind::String(bytes) => TermKind::String(bytes.clone()),
            TokenKind::Keyword(Keyword::True) => TermKind::Literal(Type::Bool, 1),
            TokenKind::Keyword(Keyword::False) => TermKind::Literal(Type::Bool, 0),
            TokenKind::Keyword(Keyword::Debug) => TermKind::Debug,
            TokenKind::Keyword(Keyword::Syscall) => return self.syscall(),
            TokenKind::Keyword(Keyword::Reff) => {
                self.advance();
                return self.name("the name of a function after `reff`").map(TermKind::Reff);
            }
            TokenKind::Keyword(Keyword::If) => return self.nested(Self::if_chain),
            TokenKind::Keyword(Keyword::While) => return self.nested(Self::while_loop),
            TokenKind::Keyword(Keyword::Const | Keyword::Buffer) => {
                self.constant_or_buffer();
                return None;
            }
            _ => return self.misplaced_token(),
        };
        self.advance();
        Some(kind)
    }

    fn misplaced_token(&mut self) -> Option<TermKind> {
        let error = |message: String| Diagnostic::error(self.span(), message);
        let error = match self.peek() {
            TokenKind::Keyword(keyword @ (Keyword::Elif | Keyword::Else)) => {
                error(format!("this `{}` has no `if`", keyword.spelling()))
                    .with_help("it must come straight after the block of an `if` or an `elif`")
            }
            TokenKind::Keyword(keyword) => {
                error(format!("`{}` cannot stand inside a function", keyword.spelling()))
                    .with_help("start it at the margin")
            }
            other => error(format!("expected a word, found {other}")),
        };
        self.fail::<()>(error);
        let heads_block = matches!(self.peek(), TokenKind::Keyword(_));
        self.advance();
        if heads_block {
            self.skip_line_and_its_block();
        }
        None
    }

    fn syscall(&mut self) -> Option<TermKind> {
        self.advance();
        let TokenKind::Integer(count @ 0..=6) = *self.peek() else {
            return self.fail(self.expected("the number of arguments, 0 to 6, after `syscall`"));
        };
        self.advance();
        Some(TermKind::Syscall(count as u32))
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Option<TermKind>) -> Option<TermKind> {
        if self.nesting == MAX_NESTING {
            let message = format!("blocks are nested more than {MAX_NESTING} deep");
            let error = Diagnostic::error(self.span(), message);
            self.fail::<()>(error.with_help("move the inner part into a function"));
            // Every open rule would now fail in its turn, so this error is the file's last.
            self.tokens.truncate(self.at);
            self.tokens.push(Token { kind: TokenKind::Invalid, span: self.last });
            self.tokens.push(Token { kind: TokenKind::End, span: self.last });
            self.advance();
            return None;
        }
        self.nesting += 1;
        let term = rule(self);
        self.nesting -= 1;
        term
    }

    /// if = "if" block { "elif" { term } block } [ "else" block ]
    fn if_chain(&mut self) -> Option<TermKind> {
        let mut arms = Vec::new();
        loop {
            let keyword = self.span();
            let guard = if arms.is_empty() && self.eat(TokenKind::Keyword(Keyword::If)) {
                Guard::If
            } else if self.eat(TokenKind::Keyword(Keyword::Elif)) {
                Guard::Elif(self.condition())
            } else if self.eat(TokenKind::Keyword(Keyword::Else)) {
                Guard::Else
            } else {
                break;
            };
            let is_last = matches!(guard, Guard::Else);
            arms.push(Arm { body: self.body(guard.keyword(), keyword), guard, keyword });
            if is_last {
                break;
            }
        }
        Some(TermKind::If(arms))
    }

    /// while = "while" { term } block
    fn while_loop(&mut self) -> Option<TermKind> {
        let keyword = self.span();
        self.advance();
        Some(TermKind::While { condition: self.condition(), body: self.body("while", keyword) })
    }

    /// Stops at the next arm, so that a missing block is reported as just that.
    fn condition(&mut self) -> Vec<Term> {
        let mut condition = Vec::new();
        self.terms(&mut condition, |next| {
            matches!(next, TokenKind::Keyword(Keyword::Elif | Keyword::Else))
        });
        condition
    }

    fn body(&mut self, keyword: &str, span: Span) -> Vec<Term> {
        if *self.peek() == TokenKind::Indent {
            return self.block();
        }
        let error = Diagnostic::error(span, format!("`{keyword}` needs an indented block"));
        let error = match self.peek() {
            _ if self.starts_line() => error,
            TokenKind::Colon => error.with_related(self.span(), "remove this `:`"),
            _ if keyword == "if" => error.with_help("the condition comes first: `n 0 > if`"),
            _ => error.with_help("start the block on the next line, or use `elif CONDITION`"),
        };
        // An error in the condition is the likely cause.
        if !self.has_failed_since(span) {
            self.fail::<()>(error);
        }
        self.skip_line_and_its_block();
        Vec::new()
    }

    fn has_failed_since(&self, Span { start, .. }: Span) -> bool {
        let taken = self.tokens[..self.at].iter().rev();
        let mut since = taken.take_while(|token| token.span.start > start);
        self.errors.last().is_some_and(|error| error.span.start > start)
            || since.any(|token| token.kind == TokenKind::Invalid)
    }

    fn skip_line_and_its_block(&mut self) {
        while !self.starts_line() {
            self.advance();
        }
        if *self.peek() == TokenKind::Indent {
            self.nested(|parser| parser.block().pop().map(|term| term.kind));
        }
    }

    fn peek(&self) -> &TokenKind {
        &self.tokens[self.at].kind
    }

    fn span(&self) -> Span {
        self.tokens[self.at].span
    }

    fn starts_line(&self) -> bool {
        let gap = self.text.get(self.last.end as usize..self.span().start as usize);
        matches!(self.peek(), TokenKind::Indent | TokenKind::Dedent | TokenKind::End)
            || gap.is_some_and(|gap| gap.contains(&b'\n'))
    }

    fn advance(&mut self) {
        match self.peek() {
            TokenKind::End => return,
            TokenKind::Indent | TokenKind::Dedent => {}
            _ => self.last = self.span(),
        }
        self.at += 1;
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let is_next = *self.peek() == kind;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expect(&mut self, kind: TokenKind, expected: &str) -> Option<()> {
        if self.eat(kind) { Some(()) } else { self.fail(self.expected(expected)) }
    }

    /// What is missing at the end of a line is reported on that line, not on the next.
    fn expected(&self, what: &str) -> Diagnostic {
        if self.starts_line() {
            Diagnostic::error(self.last, format!("expected {what}")).with_label("after this")
        } else {
            Diagnostic::error(self.span(), format!("expected {what}, found {}", self.peek()))
        }
    }

    /// The line above may hold what opens a block in another language.
    fn stray_indent(&self) -> Diagnostic {
        let before = &self.text[..self.last.start as usize];
        let line_start = before.iter().rposition(|&byte| byte == b'\n').unwrap_or(0) as u32;
        let line = self.tokens[..self.at].iter().rev();
        let hint =
            line.take_while(|token| token.span.start >= line_start).find_map(|token| match &token
                .kind
            {
                TokenKind::Name(name) => foreign::hint_for_block(name),
                _ => None,
            });
        Diagnostic::error(self.tokens[self.at + 1].span, "unexpected indentation").with_help(
            hint.unwrap_or("to go on with a long line at another indentation, end it with `\\`"),
        )
    }

    /// Keeps quiet next to a token that the lexer has reported, which is the likely cause.
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        let neighbours = &self.tokens[self.at.saturating_sub(1)..=self.at];
        if neighbours.iter().all(|token| token.kind != TokenKind::Invalid) {
            report(&mut self.errors, error);
        }
        None
    }
}
