# Growing lists of items of one size. A list is a single block, released with `free`, so a word
# that may grow it gives its new address.
import lib.std

const list.capacity 0
const list.len 8
const list.item_size 16
const list.items 24
const LIST_METADATA_SIZE 24

# A new empty list.
to new_list: int item_size -> ptr
  8 item_size list_create

# A new empty list with room for `capacity` items.
to list_create: int capacity, int item_size -> ptr
  capacity 0 >= "The capacity of a list cannot be negative" assert
  item_size 0 > "The items of a list need at least one byte" assert
  capacity _LARGEST_SIZE item_size / <= "Out of memory" assert
  capacity item_size * LIST_METADATA_SIZE + zalloc
  capacity over list.capacity + seti
  item_size over list.item_size + seti

# A new list with the same items.
to list_copy: ptr list -> ptr
  list list list.capacity + derefi _list_resized

# Whether two lists have the same size and number of items, with the same bytes.
to list_eq: ptr a, ptr b -> bool
  a _list_item_size b _list_item_size = a _list_len b _list_len = and if
    a list.items + b list.items + a _list_bytes _same_bytes
  else
    false

# Adds a copy of the item at the address `item`, and gives the list.
to list_append: ptr item, ptr list -> ptr
  list _list_with_room
  item over _list_extend list _list_item_size memcpy
  dup list != if
    list free

# Adds the integer `value`, and gives the list.
to list_append_int: int value, ptr list -> ptr
  buffer _list_value 8
  list _list_has_room list _list_item_size INT_SIZE = and if
    value list _list_extend seti list
  else
    value _list_value seti _list_value list list_append

# Adds the pointer `value`, and gives the list.
to list_append_ptr: ptr value, ptr list -> ptr
  value casti list list_append_int

# The address of the item at `index`, counted from 0.
to list_fetch: int index, ptr list -> ptr
  index 0 < index list _list_len >= or if
    index list _refuse_index
  index list _list_item

# The integer at `index`.
to list_fetch_int: int index, ptr list -> int
  index list list_fetch derefi

# The pointer at `index`.
to list_fetch_ptr: int index, ptr list -> ptr
  index list list_fetch derefp

# The address of the last item.
to list_peek: ptr list -> ptr
  list _list_len 0 = if
    "The list is empty" raise
  list _list_len 1 - list _list_item

# The last integer.
to list_peek_int: ptr list -> int
  list list_peek derefi

# The last pointer.
to list_peek_ptr: ptr list -> ptr
  list list_peek derefp

# Removes the last item, and gives a new copy of it.
to list_pop: ptr list -> ptr
  list _list_shorten list _list_item_size malloc
  swap over list _list_item_size memcpy

# Removes the last integer, and gives it.
to list_pop_int: ptr list -> int
  list _list_shorten derefi

# Removes the last pointer, and gives it.
to list_pop_ptr: ptr list -> ptr
  list _list_shorten derefp

# Whether a list of strings holds one with the same text as `text`.
to list_contains_string: ptr text, ptr list -> bool
  false 0 while over false = over list _list_len < and
    swap drop dup list list_fetch_ptr text streq swap 1 +
  drop

# The number of items.
inline _list_len: ptr list -> int
  list list.len + derefi

# The bytes of one item.
inline _list_item_size: ptr list -> int
  list list.item_size + derefi

# The bytes of all the items.
inline _list_bytes: ptr list -> int
  list _list_len list _list_item_size *

# The address of the item at `index`, unchecked.
inline _list_item: int index, ptr list -> ptr
  list list.items + index list _list_item_size * +

# Whether one more item fits.
inline _list_has_room: ptr list -> bool
  list _list_len list list.capacity + derefi <

# Counts one more item, and gives its address.
inline _list_extend: ptr list -> ptr
  list _list_len list _list_item
  list _list_len 1 + list list.len + seti

# Counts one item fewer, and gives the address that it had.
inline _list_shorten: ptr list -> ptr
  list list_peek
  list _list_len 1 - list list.len + seti

# The list itself if one more item fits, or else a larger copy.
to _list_with_room: ptr list -> ptr
  list _list_has_room if
    list
  else
    list list _list_len 2 * 1 max _list_resized

# A copy with room for `capacity` items.
to _list_resized: ptr list, int capacity -> ptr
  capacity list _list_item_size list_create
  list _list_len over list.len + seti
  list list.items + over list.items + list _list_bytes memcpy

# Whether the `size` bytes at `a` and at `b` are the same.
to _same_bytes: ptr a, ptr b, int size -> bool
  true 0 while over over size < and
    swap drop dup a + derefc over b + derefc = swap 1 +
  drop

# Raises because `list` has no item at `index`.
to _refuse_index: int index, ptr list -> void
  "Index " index itos concat " is outside a list of length " concat
  list _list_len itos concat raise
