# Chains of pointers, and the small words that every module uses.
#
# A chain never moves as it grows. Its head looks like one of its links, so a loop over it reads:
#
#   chain while .next dup exists
#     dup .item ...
import lib.std

const link.next 0
const link.item 8
const chain.last 8
const LINK_SIZE 16

inline .next: ptr link -> ptr
  link link.next + derefp

inline .item: ptr link -> ptr
  link link.item + derefp

# The last item of a chain that has any.
inline .last: ptr chain -> ptr
  chain chain.last + derefp .item

to new_chain: -> ptr
  LINK_SIZE zalloc
  dup dup chain.last + setp

to append: ptr chain, ptr item -> void
  LINK_SIZE zalloc
  item over link.item + setp
  dup chain chain.last + derefp link.next + setp
  chain chain.last + setp

inline exists: ptr record -> bool
  record NULL !=

inline not: bool condition -> bool
  condition false =

inline is_between: char c, char first, char last -> bool
  c first >= c last <= and

inline increase: int amount, ptr counter -> void
  counter derefi amount + counter seti

# The byte at `address`, from 0 to 255.
inline byte_at: ptr address -> int
  address derefc casti

# The string that follows `text` in memory.
inline next_string: ptr text -> ptr
  text text strlen + 1 +

# Whether `text` holds `wanted`.
to contains: ptr text, char wanted -> bool
  text while dup derefc dup wanted != swap '\0' != and
    1 +
  derefc '\0' !=

to quoted: ptr text -> ptr
  "`" text concat "`" concatfl
