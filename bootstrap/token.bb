# Files and their tokens. The parser makes no other nodes: a term is the token that starts it.
import chain

const file.path 0  # As messages and tracebacks show it.
const file.text 8  # A newline stands just before it, and another at its end.
const file.end 16
const FILE_SIZE 24

inline .path: ptr file -> ptr
  file file.path + derefp

# The kinds of token.
const NAME 0
const OPERATOR 1
const KEYWORD 2
const PUNCTUATION 3
const INTEGER 4
const CHARACTER 5
const STRING 6
const INDENT 7
const DEDENT 8
const END 9

# The kinds that the parser gives to the terms that start with a keyword.
const BOOLEAN 10
const SYSCALL 11
const REFERENCE 12  # The name after `reff`.
const DEBUG 13
const IF 14
const WHILE 15

const token.kind 0
const token.text 8  # As it is spelt.
const token.file 16
const token.line 24
const token.address 32  # In the text of its file.
const token.value 40  # Of a literal; for `syscall`, the number of arguments.
const token.bytes 48  # Of a string: a list.
const token.symbol 56  # What a word means, once the checker has seen it.
const token.condition 64  # Of `elif` and `while`: a chain of terms.
const token.body 72  # Of those, `if` and `else`: a chain of terms.
const token.arms 80  # Of `if`: a chain of itself, each `elif` and the `else`.
const TOKEN_SIZE 88

inline .kind: ptr token -> int
  token token.kind + derefi

inline .text: ptr token -> ptr
  token token.text + derefp

inline .file: ptr token -> ptr
  token token.file + derefp

inline .line: ptr token -> int
  token token.line + derefi

inline .address: ptr token -> ptr
  token token.address + derefp

inline .value: ptr token -> int
  token token.value + derefi

inline .bytes: ptr token -> ptr
  token token.bytes + derefp

inline .symbol: ptr token -> ptr
  token token.symbol + derefp

inline .condition: ptr token -> ptr
  token token.condition + derefp

inline .body: ptr token -> ptr
  token token.body + derefp

inline .arms: ptr token -> ptr
  token token.arms + derefp

# A token with no text yet.
to new_token: ptr file, int line, ptr address -> ptr
  TOKEN_SIZE zalloc
  "" over token.text + setp
  file over token.file + setp
  line over token.line + seti
  address over token.address + setp

# An empty token at the very start of `file`.
to top_of: ptr file -> ptr
  file 1 file file.text + derefp new_token
