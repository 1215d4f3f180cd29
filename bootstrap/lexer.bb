# Text to tokens, one at a time, with indentation turned into INDENT and DEDENT.
#
# Takes any bytes. Every INDENT has its DEDENT, and the last token is END.
import lib.std.dict
import lib.std.list
import report

buffer lexer.file 8
buffer lexer.cursor 8
buffer lexer.line 8
buffer lexer.indentation 8  # Of the last line that counts.
buffer lexer.levels 8  # A list of the indentations that are open.
buffer lexer.keywords 8
buffer lexer.current 8
buffer lexer.previous 8

# The token that the parser is to take next.
inline current: -> ptr
  lexer.current derefp

# The last token that it took, other than indentation.
inline previous: -> ptr
  lexer.previous derefp

to start_lexer: ptr file -> void
  file lexer.file setp
  file file.text + derefp lexer.cursor setp
  1 lexer.line seti
  0 lexer.indentation seti
  0 INT_SIZE new_list list_append_int lexer.levels setp
  new_dict "to\0inline\0const\0buffer\0import\0if\0elif\0else\0while\0syscall\0reff\0debug\0" \
    add_keywords "true\0false\0" add_keywords lexer.keywords setp
  file top_of lexer.current setp
  measure_indentation advance

to add_keywords: ptr dict, ptr words -> ptr
  dict words while dup derefc '\0' !=
    swap over dup rot dict_insert swap next_string
  drop

to advance: -> void
  current .kind INDENT != current .kind DEDENT != and if
    current lexer.previous setp
  while indentation open_level = at_gap and
    skip_gap
  lexer.file derefp lexer.line derefi cursor new_token
  dup scan over token.kind + seti
  lexer.current setp

# Fills in `token`, and gives its kind.
to scan: ptr token -> int
  indentation open_level < if
    lexer.levels derefp list_pop_int drop DEDENT
  elif indentation open_level >
    current .kind DEDENT = current .address cursor = and if
      token "this line does not line up with an open block" fail
    indentation lexer.levels derefp list_append_int lexer.levels setp INDENT
  elif at_end
    END
  else
    token scan_word
    token spelling token token.text + setp
    dup NAME = token .text lexer.keywords derefp dict_fetch exists and if
      drop KEYWORD

to spelling: ptr token -> ptr
  token .address cursor token .address - substring

to scan_word: ptr token -> int
  peek is_digit at_sign or if
    token scan_integer token token.value + seti INTEGER
  elif peek starts_name
    while peek continues_name
      1 skip
    NAME
  elif peek '"' =
    token '"' scan_quoted token token.bytes + setp STRING
  elif peek '\'' =
    token scan_character token token.value + seti CHARACTER
  elif "->" at_text
    2 skip PUNCTUATION
  elif ":," peek contains
    1 skip PUNCTUATION
  elif "!<>" peek contains 1 ahead '=' = and
    2 skip OPERATOR
  elif "=<>+-*/%" peek contains
    1 skip OPERATOR
  else
    token "unexpected " stray_character concat fail END

to stray_character: -> ptr
  "“" at_text "”" at_text or "‘" at_text or "’" at_text or if
    "curly quote " cursor 3 substring concat "; use a plain one" concat
  elif cursor derefi 0xffff and 0xa0c2 = cursor derefi 0xffffff and 0xaf80e2 = or
    "non-breaking space; use a plain one"
  elif peek '!' '~' is_between
    "character " cursor 1 substring quoted concat
  else
    "character, whose first byte is " cursor byte_at itos concat

# A minus is a sign after whitespace and before a digit.
to at_sign: -> bool
  peek '-' = 1 ahead is_digit and -1 ahead ' ' <= and

to scan_integer: ptr token -> int
  peek '-' = if
    1 skip 0 token scan_magnitude -
    dup 0 > if
      token refuse_integer
  else
    token scan_magnitude

to scan_magnitude: ptr token -> int
  "0x" at_text 2 ahead digit_value 16 < and if
    2 skip token 16 scan_digits
  else
    token 10 scan_digits

# Works in halves of 32 bits, where an overflow shows.
to scan_digits: ptr token, int radix -> int
  0 while peek digit_value radix <
    dup 0xffffffff and radix * peek digit_value + 32 shr
    over 32 shr radix * + 0xffffffff > if
      token refuse_integer
    radix * peek digit_value + 1 skip

to refuse_integer: ptr token -> void
  token "this integer does not fit in 64 bits" fail

# 16 for what is no digit.
to digit_value: char digit -> int
  digit is_digit if
    digit casti '0' casti -
  elif digit lower_case 'a' 'f' is_between
    digit lower_case casti 'a' casti - 10 +
  else
    16

to scan_character: ptr token -> int
  token '\'' scan_quoted
  dup list.len + derefi 1 != if
    token "a character is exactly one byte; a string takes double quotes" fail
  list_peek byte_at

# A list of the bytes between two of `quote`.
to scan_quoted: ptr token, char quote -> ptr
  CHAR_SIZE new_list while 1 skip peek quote !=
    peek '\n' = if
      token "this quote is not closed on its line" fail
    peek '\\' = if
      1 skip token peek escaped
    else
      peek
    casti swap list_append_int
  1 skip

to escaped: ptr token, char letter -> char
  letter 'n' = if
    '\n'
  elif letter 'r' =
    '\r'
  elif letter 't' =
    '\t'
  elif letter '0' =
    '\0'
  else
    "\\\"'" letter contains not if
      token "unknown escape; the escapes are \\n \\r \\t \\0 \\\\ \\\" and \\'" fail
    letter

# What lies between tokens: blanks, comments, ends of lines, and the `\` that joins two lines.
to at_gap: -> bool
  peek is_blank at_line_end or peek '\\' = or at_end not and

to skip_gap: -> void
  at_line_end if
    skip_line measure_indentation
  elif peek '\\' =
    lexer.file derefp lexer.line derefi cursor new_token
    1 skip skip_blanks at_line_end not if
      dup "`\\` must be the last thing on its line" fail
    free skip_line
  else
    skip_blanks

to measure_indentation: -> void
  cursor skip_blanks at_line_end not if
    cursor over - lexer.indentation seti

to skip_blanks: -> void
  while peek is_blank
    1 skip

to skip_line: -> void
  cursor while dup derefc '\n' !=
    1 +
  lexer.cursor setp
  at_end not if
    1 skip 1 lexer.line increase

# The end of the file closes every block.
to indentation: -> int
  at_end if
    0
  else
    lexer.indentation derefi

inline open_level: -> int
  lexer.levels derefp list_peek_int

inline cursor: -> ptr
  lexer.cursor derefp

inline peek: -> char
  lexer.cursor derefp derefc

inline ahead: int distance -> char
  cursor distance + derefc

inline skip: int count -> void
  count lexer.cursor increase

inline at_text: ptr text -> bool
  cursor text startswith

inline at_line_end: -> bool
  peek '\n' = peek '#' = or

inline at_end: -> bool
  cursor lexer.file derefp file.end + derefp =

inline is_blank: char c -> bool
  c ' ' = c '\t' = or c '\r' = or

inline is_digit: char c -> bool
  c '0' '9' is_between

inline starts_name: char c -> bool
  c lower_case 'a' 'z' is_between c '_' = or c '.' = or

inline continues_name: char c -> bool
  c starts_name c is_digit or c '-' = or

inline lower_case: char letter -> char
  letter casti 0x20 or castc
