//! What the REPL shows that no program prints: its help, and strings in quotes.

use std::fmt::Write;

use bob_frontend::builtins::Builtin;
use bob_frontend::ir::Dialect;

const COLUMNS: usize = 80;

const USAGE: &str = "\
Type a statement to run it, or an expression to see its value. The last `;` is
optional, and an unfinished input goes on in the next line.
";

const BOB_EXAMPLES: &str = r#"
  var prices = {"tea": 3, "cake": [4, 5]}
  func square(n) { return n * n; }
  for (var i = 0; i < 3; i++) print("square: " + square(i))
  if (len(prices) > 1) print("many"); else print(none)
"#;

const KOBY_EXAMPLES: &str = r#"
  var twice = ->(n) { n * 2; }
  fun square(n) { n * n; }
  for (var i = 0; i < 3; i = i + 1) put("square: " + square(i))
  if (twice(2) > 1) put("many"); else put(nil)
"#;

const KEYS: &str = "
Tab completes a name, Up and Ctrl-R recall earlier inputs, Ctrl-C stops the code
or discards the input, and Ctrl-D or `exit()` leaves.
";

pub fn help(dialect: Dialect) -> String {
    let examples = match dialect {
        Dialect::Bob => BOB_EXAMPLES,
        Dialect::Koby => KOBY_EXAMPLES,
    };
    let mut names: Vec<_> = Builtin::visible_in(dialect).map(Builtin::name).collect();
    names.sort_unstable();
    let mut rows: Vec<String> = Vec::new();
    for name in names {
        match rows.last_mut().filter(|row| row.len() + 1 + name.len() < COLUMNS) {
            Some(row) => row.extend([" ", name]),
            None => rows.push(format!("  {name}")),
        }
    }
    format!("{USAGE}{examples}{KEYS}\nThe built-in functions are:\n{}\n", rows.join("\n"))
}

/// As a literal that gives the same string, in which nothing is invisible.
pub fn quote_for_bob(string: &[u8]) -> Vec<u8> {
    let mut text = String::from('"');
    for chunk in string.utf8_chunks() {
        for character in chunk.valid().chars() {
            let code = u32::from(character);
            let _ = match character {
                '"' | '\\' | '\n' | '\r' | '\t' => write!(text, "{}", character.escape_default()),
                '\x1b' => write!(text, r"\e"),
                _ if character.is_ascii_control() => write!(text, r"\x{code:02x}"),
                '\u{80}'..='\u{A0}' | '\u{FEFF}' => write!(text, r"\u{{{code:X}}}"),
                _ => write!(text, "{character}"),
            };
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text.push('"');
    text.into_bytes()
}

/// Koby has no escapes.
pub fn quote_for_koby(string: &[u8]) -> Vec<u8> {
    [b"\"", string, b"\""].concat()
}
