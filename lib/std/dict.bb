# Dictionaries from strings to pointers. A key is not copied, so it must outlive the dictionary.
#
# The entries are a table with linear probing, whose size is a power of two. It doubles once it
# is half full. Each entry keeps its key's hash, so growing and missing compare no text.
import lib.std

const _dict.mask 0  # The number of entries, less one.
const _dict.count 8
const _dict.entries 16
const _DICT_SIZE 24

const _entry.key 0  # NULL in a free entry.
const _entry.value 8
const _entry.hash 16
const _ENTRY_SIZE 24

# A new empty dictionary.
to new_dict: -> ptr
  8 create_dict

# A new empty dictionary that starts with at least so many `buckets`.
to create_dict: int buckets -> ptr
  buckets _LARGEST_SIZE <= "Out of memory" assert
  _DICT_SIZE zalloc
  dup 2 while dup buckets <
    2 *
  _dict_set_table

# Makes `value` the value of `key`, and gives the dictionary.
to dict_insert: ptr key, ptr value, ptr dict -> ptr
  dict _dict.count + derefi 2 * dict _dict.mask + derefi >= if
    dict _dict_grow
  key key strlen hash key over dict _dict_find
  dup _entry.key + derefp NULL = if
    key over _entry.key + setp
    over over _entry.hash + seti
    dict _dict.count + derefi 1 + dict _dict.count + seti
  value swap _entry.value + setp
  dict

# The value of `key`, or NULL.
to dict_fetch: ptr key, ptr dict -> ptr
  key key key strlen hash dict _dict_find _entry.value + derefp

# A hash of the first `size` bytes of `bytes`, never negative: FNV-1a, with its high bits mixed
# into the low ones, which pick the entry.
to hash: ptr bytes, int size -> int
  0xcbf29ce484222325 0 while dup size <
    swap over bytes + derefc casti xor 0x100000001b3 * swap 1 +
  drop dup 32 shr xor 0x9e3779b97f4a7c15 *
  dup 32 shr xor 0x7fffffffffffffff and

# The entry that has `key`, or else the free one where it would go.
to _dict_find: ptr key, int key_hash, ptr dict -> ptr
  key_hash while dup dict _dict_entry key key_hash _is_other_key
    1 +
  dict _dict_entry

# Whether `entry` is taken by a key other than `key`.
inline _is_other_key: ptr entry, ptr key, int key_hash -> bool
  entry _entry.key + derefp NULL = if
    false
  elif entry _entry.hash + derefi key_hash =
    entry _entry.key + derefp key streq false =
  else
    true

# The entry at `index`, which wraps round.
inline _dict_entry: int index, ptr dict -> ptr
  index dict _dict.mask + derefi and _ENTRY_SIZE * dict _dict.entries + derefp +

# Gives the dictionary a new table of `size` free entries.
to _dict_set_table: ptr dict, int size -> void
  size _ENTRY_SIZE * zalloc dict _dict.entries + setp
  size 1 - dict _dict.mask + seti

# Moves every entry to a table twice the size.
to _dict_grow: ptr dict -> void
  dict _dict.entries + derefp dict _dict.mask + derefi
  dict over 1 + 2 * _dict_set_table
  while dup 0 >=
    over over _ENTRY_SIZE * + dict _dict_move 1 -
  drop free

# Copies `entry`, unless it is free, to its place in the table of `dict`.
inline _dict_move: ptr entry, ptr dict -> void
  entry _entry.key + derefp NULL != if
    entry entry _entry.key + derefp entry _entry.hash + derefi dict _dict_find _ENTRY_SIZE memcpy
