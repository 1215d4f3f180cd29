# Tokens to symbols and the terms of their bodies, by recursive descent.
#
# Constants and buffers inside a function come out after it, like any others.
import lib.std.textbuffer
import lexer
import primitives

const MAX_NESTING 500
const MAX_PARAMETERS 255

buffer parser.items 8
buffer parser.nesting 8

# file = { function | constant | buffer | import }
to parse_file: ptr file -> ptr
  file start_lexer
  new_chain dup parser.items setp
  while END sees_kind not
    "to" eat if
      FUNCTION parse_function
    elif "inline" eat
      INLINE parse_function
    elif "import" eat
      parse_import
    elif INDENT sees_kind
      refuse_indent
    elif eat_constant_or_buffer not
      current "expected a declaration, found " current .text quoted concat fail_as_unknown

# import = "import" NAME
to parse_import: -> void
  NAME sees_kind KEYWORD sees_kind starts_line not and or not if
    "a module such as `lib.std` after `import`" expected
  take IMPORT "" add_item drop

# constant = "const" NAME amount;  buffer = "buffer" NAME amount
to eat_constant_or_buffer: -> bool
  "const" eat if
    parse_new_name CONSTANT ">i" add_item parse_amount true
  elif "buffer" eat
    parse_new_name BUFFER ">p" add_item parse_amount true
  else
    false

# amount = INTEGER | NAME
to parse_amount: ptr symbol -> void
  INTEGER sees_kind NAME sees_kind or not if
    "an integer or a constant" expected
  take symbol symbol.amount + setp

# function = ("to" | "inline") NAME ":" parameters "->" (TYPE | "void") block
to parse_function: int role -> void
  parse_new_name role "" add_item
  ":" eat not if
    "`:` after the name of the function" expected
  parse_parameters over symbol.parameters + setp
  dup .parameters parse_result effect_of over symbol.effect + setp
  INDENT sees_kind not if
    "the indented body of the function" expected
  parse_block over symbol.terms + setp
  previous swap symbol.last_word + setp

# parameters = [ TYPE NAME { "," TYPE NAME } [ "," ] ]
to parse_parameters: -> ptr
  new_chain 1 while "->" eat not
    over over parse_parameter append 1 +
    "->" sees "," eat or not if
      "`,` or `->` after the parameter" expected
  drop

to parse_parameter: int position -> ptr
  ">" "the type of a parameter, or `->`" parse_type concat
  parse_new_name PARAMETER rot new_symbol
  position MAX_PARAMETERS > if
    previous "a function may have at most " MAX_PARAMETERS itos concat " parameters" concat fail

to parse_result: -> ptr
  "void" eat if
    ""
  else
    "a type or `void`" parse_type

# The first letter of the type, as a string.
to parse_type: ptr what -> ptr
  "int" sees "bool" sees or "char" sees or "ptr" sees or not if
    what expected
  take .text 1 substring

# A function takes what its parameters give.
to effect_of: ptr parameters, ptr result -> ptr
  new_textbuffer parameters while .next dup exists
    dup .item .effect '>' chop_before rot textbuffer_append swap
  drop ">" result concat swap textbuffer_append textbuffer.content +

to parse_new_name: -> ptr
  NAME sees_kind not if
    "a name" expected
  current .text is_reserved if
    current current .text quoted " is a built-in word, so it cannot be declared" concat fail
  take

to add_item: ptr name, int role, ptr effect -> ptr
  name role effect new_symbol
  parser.items derefp over append

# block = INDENT { term } DEDENT
to parse_block: -> ptr
  advance false parse_terms
  INDENT sees_kind if
    refuse_indent
  advance

# Reads up to the next change of indentation. A condition that lacks its block ends at the next arm.
to parse_terms: bool is_condition -> ptr
  new_chain while INDENT sees_kind DEDENT sees_kind or sees_arm is_condition and or not
    eat_constant_or_buffer not if
      dup parse_term append

# term = LITERAL | WORD | "syscall" INTEGER | "reff" NAME | "debug" | if | while
to parse_term: -> ptr
  KEYWORD sees_kind PUNCTUATION sees_kind or not if
    take
  elif "true" sees "false" sees or
    "true" sees casti current token.value + seti
    BOOLEAN take_as
  elif "debug" sees
    DEBUG take_as
  elif "syscall" sees
    SYSCALL take_as
    INTEGER sees_kind current .value 0 >= and current .value 6 <= and not if
      "the number of arguments, 0 to 6, after `syscall`" expected
    take .value over token.value + seti
  elif "reff" eat
    NAME sees_kind not if
      "the name of a function after `reff`" expected
    REFERENCE take_as
  elif "if" sees "while" sees or
    parse_nested
  elif sees_arm
    current "this " current .text quoted concat " has no `if`" concat fail NULL
  else
    current "expected a word, found " current .text quoted concat fail NULL

# while = "while" { term } block
to parse_nested: -> ptr
  parser.nesting derefi MAX_NESTING = if
    current "blocks are nested more than " MAX_NESTING itos concat " deep" concat fail
  1 parser.nesting increase
  "if" sees if
    parse_if
  else
    WHILE take_as with_condition with_body
  -1 parser.nesting increase

# if = "if" block { "elif" { term } block } [ "else" block ]
to parse_if: -> ptr
  IF take_as with_body
  new_chain over token.arms + setp
  dup .arms over append
  while "elif" sees
    dup .arms take with_condition with_body append
  "else" sees if
    dup .arms take with_body append

to with_condition: ptr keyword -> ptr
  true parse_terms keyword token.condition + setp
  keyword

to with_body: ptr keyword -> ptr
  INDENT sees_kind not if
    keyword keyword .text quoted " needs an indented block" concat fail
  parse_block keyword token.body + setp
  keyword

inline sees: ptr text -> bool
  current .text text streq

inline sees_kind: int kind -> bool
  current .kind kind =

to sees_arm: -> bool
  "elif" sees "else" sees or

to take: -> ptr
  current advance

to take_as: int kind -> ptr
  take kind over token.kind + seti

to eat: ptr text -> bool
  text sees dup if
    advance

to starts_line: -> bool
  current .text "" streq current .line previous .line != or

# What is missing at the end of a line is reported on that line, not on the next.
to expected: ptr what -> void
  starts_line if
    previous "expected " what concat " after this" concat fail
  current "expected " what concat ", found " concat current .text quoted concat fail

to refuse_indent: -> void
  advance current "unexpected indentation; to go on with a long line, end it with `\\`" fail
