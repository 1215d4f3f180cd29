# Stacks of types, and the effects of words on them.
#
# A type is the first letter of its name. An effect lists what a word takes, `>`, and what it
# gives, each with the top last: `pi>p`. There `?` is any type, and each of T, U and V is any type
# but the same one throughout. Spaces part alternatives, of which the first that fits applies.
#
# Stacks are nodes of one tree, whose root is the empty stack. Equal stacks are thus the same
# pointer, and saving or comparing one takes constant time at any depth.
import lib.std.textbuffer
import chain

const stack.below 0
const stack.top 8
const stack.pushed 16  # What pushing each of the four types has given.
const STACK_SIZE 48

const MOST_TYPES_SHOWN 32

buffer EMPTY STACK_SIZE
buffer bindings 3  # The types of T, U and V, or NUL.

inline .below: ptr stack -> ptr
  stack stack.below + derefp

inline .top: ptr stack -> char
  stack stack.top + derefc

# The letters of the four types differ in their two lowest bits.
to pushed: ptr stack, char type -> ptr
  type casti 3 and PTR_SIZE * stack stack.pushed + +
  dup derefp exists not if
    STACK_SIZE zalloc
    stack over stack.below + setp
    type over stack.top + setc
    over setp
  derefp

# The stack after `effects`, or NULL if none of them fits.
to apply: ptr stack, ptr effects -> ptr
  0 bindings seti
  stack effects '>' chop_before 1 - while dup effects >
    1 - swap over derefc popped swap
  drop dup exists if
    effects '>' chop_before while dup derefc ' ' >
      swap over derefc meaning pushed swap 1 +
    drop
  elif effects ' ' contains
    drop stack effects ' ' chop_before apply

# The stack without its top, if that fits `slot`; otherwise NULL, which it also passes on.
to popped: ptr stack, char slot -> ptr
  stack NULL = stack EMPTY = or if
    NULL
  else
    slot meaning '\0' = if
      stack .top slot binding_of setc
    slot meaning stack .top = slot '?' = or if
      stack .below
    else
      NULL

to meaning: char slot -> char
  slot 'T' 'V' is_between if
    slot binding_of derefc
  else
    slot

inline binding_of: char slot -> ptr
  slot casti 'T' casti - bindings +

# Such as `[int ptr]`, with the top last. A very deep stack loses its bottom.
to show_stack: ptr stack -> ptr
  "[" stack MOST_TYPES_SHOWN show_top concatfr "]" concatfl

to show_top: ptr stack, int count -> ptr
  stack EMPTY = if
    "" "" concat
  elif count 0 =
    "..." "" concat
  elif stack .below EMPTY =
    stack .top type_name "" concat
  else
    stack .below count 1 - show_top " " concatfl stack .top type_name concatfl

# What `effects` take, such as `[int int] or [bool bool]`.
to show_needs: ptr effects -> ptr
  "[" new_textbuffer textbuffer_append effects while dup derefc '>' !=
    dup effects > if
      " " rot textbuffer_append swap
    dup derefc type_name rot textbuffer_append swap 1 +
  drop textbuffer.content + "]" concat
  effects ' ' contains if
    " or " concat effects ' ' chop_before show_needs concat

to type_name: char slot -> ptr
  slot 'i' = if
    "int"
  elif slot 'b' =
    "bool"
  elif slot 'c' =
    "char"
  elif slot 'p' =
    "ptr"
  elif slot '?' =
    "any"
  else
    "T" slot over setc
