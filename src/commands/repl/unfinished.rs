//! Tells whether an input goes on in the next line.
//!
//! The parser cannot: it takes whole texts, and reading a long input again after each line would
//! take quadratic time. Text that no further line could mend counts as finished, where that is
//! cheap to see, so that its error comes at once.

use bob_frontend::ir::Dialect;

/// What the lines so far have begun and not ended.
pub struct Unfinished {
    dialect: Dialect,
    inside: Inside,
    /// The closing brackets that are due, the innermost last.
    brackets: Vec<u8>,
    /// This and the counts below describe only the text outside all brackets.
    due: Due,
    /// Each `do` that lacks its `while`.
    open_dos: usize,
    /// Each `?` that lacks its `:`.
    open_conditionals: usize,
    /// Of the last statement, if it has a loop.
    repetition: Option<Repetition>,
    has_code: bool,
}

/// What has come since a loop's keyword.
#[derive(Default)]
struct Repetition {
    /// Each `if` that lacks an `else`.
    open_ifs: usize,
    has_body_on_later_line: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Code,
    String,
    Comment,
}

/// What has to come next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Due {
    Nothing,
    /// As `Nothing`, after an operand, which a `++` would apply to.
    NothingOrSuffix,
    Operand,
    /// The parentheses of an `if`, a loop or a function, and then its body.
    Header,
    /// As `Header`, but a name may come first.
    NameOrHeader,
    Body,
}

impl Unfinished {
    pub fn new(dialect: Dialect) -> Self {
        Unfinished {
            dialect,
            inside: Inside::Code,
            brackets: Vec::new(),
            due: Due::Nothing,
            open_dos: 0,
            open_conditionals: 0,
            repetition: None,
            has_code: false,
        }
    }

    pub fn goes_on(&self) -> bool {
        self.inside != Inside::Code
            || !matches!(self.due, Due::Nothing | Due::NothingOrSuffix)
            || self.brackets.len() + self.open_dos + self.open_conditionals > 0
    }

    /// Any other `if` can run at once and get its `else` later, but one in a loop's body cannot. It
    /// is worth waiting for only where the loop is laid out over several lines.
    pub fn awaits_else(&self) -> bool {
        let is_open = |it: &Repetition| it.open_ifs > 0 && it.has_body_on_later_line;
        !self.goes_on() && self.due == Due::Nothing && self.repetition.as_ref().is_some_and(is_open)
    }

    /// Whether `line` starts with code other than `else`.
    pub fn starts_afresh(&self, line: &[u8]) -> bool {
        let line = line.trim_ascii_start();
        !matches!(line, [] | [b'/', b'/' | b'*', ..]) && self.first_token(line) != b"else"
    }

    /// Whether there have been only spaces and whole comments.
    pub fn is_blank(&self) -> bool {
        !self.has_code && !self.goes_on()
    }

    pub fn read_line(&mut self, mut line: &[u8]) {
        if let Some(repetition) = &mut self.repetition {
            repetition.has_body_on_later_line |= self.due == Due::Body;
        }
        while !line.is_empty() {
            let length;
            (self.inside, length) = match (self.inside, line) {
                (Inside::Code, [b'/', b'/', ..]) => return,
                (Inside::Code, [b'/', b'*', ..]) => (Inside::Comment, 2),
                (Inside::Code, [byte, ..]) if byte.is_ascii_whitespace() => (Inside::Code, 1),
                (Inside::Code, _) => {
                    let token = self.first_token(line);
                    self.read_token(token);
                    (if token == b"\"" { Inside::String } else { Inside::Code }, token.len())
                }
                (Inside::Comment, [b'*', b'/', ..]) => (Inside::Code, 2),
                (Inside::String, [b'"', ..]) => (Inside::Code, 1),
                (Inside::String, [b'\\', _, ..]) if self.dialect == Dialect::Bob => {
                    (Inside::String, 2)
                }
                (inside, _) => (inside, 1),
            };
            line = &line[length..];
        }
    }

    /// Most operators of two bytes may as well be read as two operators.
    fn first_token<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        let word = line.iter().take_while(|&&it| it.is_ascii_alphanumeric() || it == b'_').count();
        let length = match (&line[word..], word, self.dialect) {
            ([b'?', ..], 1.., Dialect::Koby) => word + 1,
            (_, 1.., _) => word,
            ([b'#', ..], ..) => line.len(),
            ([b'+', b'+', ..], ..) | ([b'-', b'-', ..], _, Dialect::Bob) => 2,
            ([b'-', b'>', ..], _, Dialect::Koby) => 2,
            _ => 1,
        };
        &line[..length]
    }

    fn read_token(&mut self, token: &[u8]) {
        self.has_code = true;
        match *token {
            [b'('] => self.brackets.push(b')'),
            [b'['] => self.brackets.push(b']'),
            [b'{'] => self.brackets.push(b'}'),
            [closer @ (b')' | b']' | b'}')] => {
                // It also closes those left open inside it: no further line could mend them.
                while self.brackets.pop().is_some_and(|due| due != closer) {}
                if self.brackets.is_empty() {
                    self.due = self.due_after_brackets(closer);
                }
            }
            _ if self.brackets.is_empty() => {
                self.follow_repetition(token);
                self.due = self.due_after(token);
            }
            _ => {}
        }
    }

    fn follow_repetition(&mut self, token: &[u8]) {
        // A `do` closes all that is in it, and its `while` starts no loop.
        if self.open_dos > 0 {
            return;
        }
        if self.due == Due::Nothing && token[0].is_ascii_alphabetic() && token != b"else" {
            self.repetition = None;
        }
        match (token, &mut self.repetition) {
            (b"while" | b"for", None) => self.repetition = Some(Repetition::default()),
            (b"if", Some(it)) => it.open_ifs += 1,
            (b"else", Some(it)) => it.open_ifs = it.open_ifs.saturating_sub(1),
            _ => {}
        }
    }

    fn due_after_brackets(&self, closer: u8) -> Due {
        match (closer, self.due) {
            (b')', Due::Header | Due::NameOrHeader) => Due::Body,
            (b'}', _) => Due::Nothing,
            _ => Due::NothingOrSuffix,
        }
    }

    fn due_after(&mut self, token: &[u8]) -> Due {
        use Dialect::{Bob, Koby};
        match (token, self.dialect) {
            (b"while", _) if self.open_dos > 0 && self.due != Due::Body => {
                self.open_dos -= 1;
                Due::Operand
            }
            (b"if" | b"while" | b"for", _) | (b"->", Koby) => Due::Header,
            (b"func", Bob) | (b"fun", Koby) => Due::NameOrHeader,
            (b"else", _) => Due::Body,
            (b"do", Bob) => {
                self.open_dos += 1;
                Due::Body
            }
            (b"?", Bob) => {
                self.open_conditionals += 1;
                Due::Operand
            }
            (b":", _) if self.open_conditionals > 0 => {
                self.open_conditionals -= 1;
                Due::Operand
            }
            (b";", _) => {
                self.open_conditionals = 0;
                Due::Nothing
            }
            (b"++" | b"--", _) if self.due == Due::NothingOrSuffix => Due::NothingOrSuffix,
            (b"var" | b"and" | b"or" | b"++" | b"--", _) | (b".", Koby) => Due::Operand,
            ([symbol], _) if b"+-*/%&|^<>=!~".contains(symbol) => Due::Operand,
            _ if self.due == Due::NameOrHeader => Due::Header,
            _ => Due::NothingOrSuffix,
        }
    }
}

#[cfg(test)]
mod tests {
    use Dialect::{Bob, Koby};
    use bob_frontend::script::{Snippet, compile_snippet};
    use bob_frontend::source::{FileId, SourceFile};

    use super::*;

    fn goes_on(dialect: Dialect, text: &str) -> bool {
        let mut unfinished = Unfinished::new(dialect);
        text.lines().for_each(|line| unfinished.read_line(line.as_bytes()));
        unfinished.goes_on()
    }

    /// Each text is valid, and is cut at each of its spaces.
    #[test]
    fn the_start_of_a_valid_text_goes_on_just_if_the_parser_refuses_it() {
        for (dialect, text) in [
            (Bob, "if ( a ) b ; else if ( c ) { d ; } else e = 1 ;"),
            (Bob, "while ( a ) for ( ; ; ) if ( f ( ) ) ( g ) ( ) ;"),
            (Bob, "do do a ++ ; while ( b ) ; while ( c ) ; do while ( d ) { } while ( e ) ;"),
            (Bob, "func f ( a ) { } var g = func ( ) { } ( ) ; { } ++ a [ 0 ] ;"),
            (Bob, "a += - 1.5e-3 * ! b -- << ~ c && d or e != \"f\" % -- g ;"),
            (Bob, "a ? b ? { \"k\" : 1 } : c : [ d , ] ; fun ; if ( a ) ++ b ;"),
            (Bob, "\"a ) \\\" // b\" /* ( \" */ + 1"),
            (Koby, "fun odd? ( n ) { } ; odd? ( 1 ) ; a = b = -> ( ) { } ; odd? ;"),
            (Koby, "if ( a ) { } ; else -- b . c and \"\\\" ; do ; func ; if? ;"),
        ] {
            for (end, _) in text.match_indices(' ').chain([(text.len(), "")]) {
                let start = text[..end].replace(' ', "\n");
                let file = SourceFile::new(String::new(), start.clone().into());
                let is_valid =
                    compile_snippet(&file, FileId(0), dialect, Snippet::Repl).product.is_some();
                assert_eq!(goes_on(dialect, &start), !is_valid, "{}", &text[..end]);
            }
            assert!(!goes_on(dialect, text), "{text}");
        }
    }

    #[test]
    fn comments_and_strings_close_no_bracket() {
        for text in ["{ // }", "{ \"}\"", "{ /* } */", "/*/", "{ f(( )", "1 + // 2"] {
            assert!(goes_on(Bob, text), "{text}");
        }
    }

    #[test]
    fn lost_causes_do_not_go_on() {
        for text in [")", "{ f( }", "(]", "if a > 1:", "if (a):", "a ? b;", "# if (", "1,", "a."] {
            assert!(!goes_on(Bob, text), "{text}");
        }
        assert!(!goes_on(Koby, "a++"));
    }
}
