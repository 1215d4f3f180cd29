# The stack type checker. Most words here take the stack before a term, and give the one after it.
#
# If it lets a program pass, every word has its symbol and finds the types that it needs, all paths
# to a point agree on the stack, and no inline function expands into itself.
import names
import types

buffer checker.function 8
buffer checker.parameters 8  # A dictionary.

# Checks every function, used or not.
to check_functions: ptr declarations -> void
  declarations while .next dup exists
    dup .item is_function if
      dup .item check_function
  declarations while .next dup exists
    dup .item check_expansion

to check_function: ptr function -> void
  function checker.function setp
  new_chain function symbol.uses + setp
  new_dict checker.parameters setp
  0 function .parameters while .next dup exists
    over over .item checker.parameters rot declare
    swap 1 + swap
  function EMPTY function .terms check_terms function result_of check_result

# The letter of the type that `function` gives, or NUL.
to result_of: ptr function -> char
  function .effect '>' chop_before derefc

to check_result: ptr function, ptr stack, char result -> void
  result '\0' != stack .top result != and if
    function symbol.last_word + derefp
    function .name .text quoted " must end with " concat result type_name concat
    " on top, but the stack holds " concat stack show_stack concat fail

to check_terms: ptr stack, ptr terms -> ptr
  stack terms while .next dup exists
    swap over .item dup .kind check_term swap
  drop

to check_term: ptr stack, ptr term, int kind -> ptr
  kind NAME = kind OPERATOR = or if
    stack term term resolve .effect step
  elif kind INTEGER =
    stack 'i' pushed
  elif kind BOOLEAN =
    stack 'b' pushed
  elif kind CHARACTER =
    stack 'c' pushed
  elif kind STRING =
    stack 'p' pushed
  elif kind REFERENCE =
    term resolve is_function not if
      term "`reff` needs a function, and " term .text quoted concat " is not one" concat fail
    stack 'p' pushed
  elif kind SYSCALL =
    stack term "???????>i" 6 term .value - + step
  elif kind IF =
    stack term "b>" step term .arms check_arms
  elif kind WHILE =
    term stack term check_arm stack "the body of a loop must leave " require
  else
    term "note: " "the stack holds " stack show_stack concat report stack

to resolve: ptr word -> ptr
  word .text checker.parameters derefp dict_fetch
  dup exists not if
    drop word .text checker.function derefp .scope find_global
  dup exists not if
    word "unknown word " word .text quoted concat fail_as_unknown
  dup is_function if
    checker.function derefp .uses word append
  dup word token.symbol + setp

to step: ptr stack, ptr word, ptr effects -> ptr
  stack effects apply dup exists not if
    word word .text quoted " needs " concat effects show_needs concat
    ", but the stack holds " concat stack show_stack concat fail

# With an `else`, the first arm decides what all must leave.
to check_arms: ptr before, ptr arms -> ptr
  arms .last .text "else" streq if
    before arms .next before over .item check_arm
    "like the first, this branch must leave " check_later_arms
  else
    before arms before "without an `else`, a branch must leave " check_later_arms

to check_later_arms: ptr before, ptr link, ptr after, ptr rule -> ptr
  link while .next dup exists
    dup .item before over check_arm after rule require drop
  after

# Checks the condition of `keyword`, if it has one, and its body.
to check_arm: ptr before, ptr keyword -> ptr
  keyword .condition exists if
    keyword before keyword .condition check_terms
    before 'b' pushed "this condition must leave " require drop
  before keyword .body check_terms

to require: ptr keyword, ptr found, ptr wanted, ptr rule -> ptr
  found wanted != if
    keyword rule wanted show_stack concat ", but leaves " concat found show_stack concat fail
  found

# Searches depth first through the inline functions, for a use that closes a cycle.
to check_expansion: ptr symbol -> void
  symbol .role INLINE = symbol .progress UNSEEN = and if
    ENTERED symbol symbol.progress + seti
    symbol .uses while .next dup exists
      dup .item .kind REFERENCE != if
        dup .item check_use
    drop FINISHED symbol symbol.progress + seti

to check_use: ptr word -> void
  word .symbol .progress ENTERED = if
    word "the inline function " word .text quoted concat " recurses" concat fail
  word .symbol check_expansion

to find_start: ptr file -> ptr
  "start" PROGRAM_SCOPE find_global
  dup exists not if
    file top_of "this program has no `start`" fail
  dup is_function not if
    dup .name "`start` must be a function" fail
  dup result_of 'p' = if
    dup .name "`start` must give `int`, `bool`, `char` or `void`" fail
  dup .effect '>' chop_first dup "" streq over "pi" streq or swap "ip" streq or not if
    dup .name "`start` must take nothing, or one `ptr` and one `int`" fail
