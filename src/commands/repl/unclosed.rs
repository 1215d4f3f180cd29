//! Tells whether an input goes on in the next line.
//!
//! The lexer cannot: it takes whole texts, and reading a long input again after each line would
//! take quadratic time.

use bob_frontend::ir::Dialect;

/// What the lines so far have opened and not closed.
pub struct Unclosed {
    dialect: Dialect,
    /// The closing brackets that are due, the innermost last.
    brackets: Vec<u8>,
    inside: Inside,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Code,
    String,
    Comment,
}

impl Unclosed {
    pub fn new(dialect: Dialect) -> Self {
        Unclosed { dialect, brackets: Vec::new(), inside: Inside::Code }
    }

    pub fn is_empty(&self) -> bool {
        self.brackets.is_empty() && self.inside == Inside::Code
    }

    pub fn read_line(&mut self, mut line: &[u8]) {
        while !line.is_empty() {
            let length;
            (self.inside, length) = match (self.inside, line) {
                (Inside::Code, [b'/', b'/', ..]) => return,
                (Inside::Code, [b'/', b'*', ..]) => (Inside::Comment, 2),
                (Inside::Code, [b'"', ..]) => (Inside::String, 1),
                (Inside::Code, &[byte, ..]) => {
                    self.read_code(byte);
                    (Inside::Code, 1)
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

    fn read_code(&mut self, byte: u8) {
        match byte {
            b'(' => self.brackets.push(b')'),
            b'[' => self.brackets.push(b']'),
            b'{' => self.brackets.push(b'}'),
            // It also closes those left open inside it: no further line could mend them.
            b')' | b']' | b'}' => while self.brackets.pop().is_some_and(|due| due != byte) {},
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn goes_on(dialect: Dialect, text: &str) -> bool {
        let mut unclosed = Unclosed::new(dialect);
        text.lines().for_each(|line| unclosed.read_line(line.as_bytes()));
        !unclosed.is_empty()
    }

    #[test]
    fn open_brackets_strings_and_comments_go_on() {
        for text in ["f(", "[1,\n[2]", "{ // }", "{ \"}\"", "{ /* } */", "\"a\nb", "/*/", "{ f(( )"]
        {
            assert!(goes_on(Dialect::Bob, text), "{text}");
        }
    }

    #[test]
    fn closed_ones_and_lost_causes_do_not() {
        for text in ["", "1 +", "f(\n)", "// (", "\"(\"", "\"//\"", "/* (\n*/", ")", "{ f( }", "(]"]
        {
            assert!(!goes_on(Dialect::Bob, text), "{text}");
        }
    }

    #[test]
    fn only_bob_has_escapes() {
        assert!(goes_on(Dialect::Bob, r#""a\""#));
        assert!(!goes_on(Dialect::Bob, r#""a\\""#));
        assert!(!goes_on(Dialect::Koby, r#""a\""#));
    }
}
