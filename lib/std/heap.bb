# The allocator behind `lib.std`: a free list for each class of size, fed by mmap.
#
# A block follows a header of two words:
#
#   | class | _IN_USE, or the next free block of the class | the caller's bytes ...
#
# Classes go up by 16 bytes to 1024, then in four steps to each doubling. Blocks are never split,
# joined or given back to the system, so each word here takes constant time.
import lib.std.linux

const _HEADER_SIZE 16
const _header.class -16
const _header.link -8
const _IN_USE 0x626f626162756273  # No address looks like this.

const _SMALL_CLASSES 64
const _LARGEST_SIZE 0x400000000000
const _CHUNK_SIZE 0x100000

buffer _free_lists 2048  # The block freed last, for each of the 208 classes.
buffer _chunk_next 8
buffer _chunk_left 8

# A new block of `size` bytes, aligned to 16.
to malloc: int size -> ptr
  size _class_of dup _free_list derefi 0 != if
    _reuse_block
  else
    _fresh_block

# As `malloc`, with every byte zero.
to zalloc: int size -> ptr
  size _class_of dup _free_list derefi 0 != if
    _reuse_block 0 while dup size <
      over over + 0 swap seti 8 +
    drop
  else
    _fresh_block

# Releases a block from `malloc` or `zalloc`. NULL is let pass.
to free: ptr block -> void
  block casti 0 != if
    block _header.link + derefi _IN_USE != if
      "Cannot free a block twice, or one that is not from malloc" raise
    block _header.class + derefi _free_list
    dup derefp block _header.link + setp
    block swap setp

# The address of the head of the free list of `class`.
inline _free_list: int class -> ptr
  class 8 * _free_lists +

# The first class whose blocks hold `size` bytes.
inline _class_of: int size -> int
  size 0 > size 1024 <= and if
    size 1 - 4 shr
  else
    size _large_class_of

# Halves the size until three bits are left: the halvings and two of the bits make the class.
to _large_class_of: int size -> int
  size 1 < if
    "Cannot allocate less than one byte" raise
  size _LARGEST_SIZE > if
    "Out of memory" raise
  _SMALL_CLASSES size 1 - 8 shr while dup 8 >=
    1 shr swap 4 + swap
  4 - +

# The bytes that a block of `class` holds.
inline _size_of: int class -> int
  class _SMALL_CLASSES < if
    class 1 + 16 *
  else
    class 3 and 5 + class _SMALL_CLASSES - 2 shr 8 + shl

# Takes the first block off the free list of `class`.
inline _reuse_block: int class -> ptr
  class _free_list derefp
  dup _header.link + derefp class _free_list setp
  _IN_USE over _header.link + seti

# A block that has never been used, and so is still zero.
to _fresh_block: int class -> ptr
  class _size_of _HEADER_SIZE + _take_memory _HEADER_SIZE +
  class over _header.class + seti
  _IN_USE over _header.link + seti

# Cuts `size` bytes from the current chunk. A large size gets a mapping of its own.
inline _take_memory: int size -> ptr
  size _CHUNK_SIZE 8 / > if
    size _map
  else
    size _chunk_left derefi > if
      _CHUNK_SIZE _map _chunk_next setp
      _CHUNK_SIZE _chunk_left seti
    _chunk_left derefi size - _chunk_left seti
    _chunk_next derefp dup size + _chunk_next setp

# `size` zeroed bytes from the system.
to _map: int size -> ptr
  0 size PROT_READ PROT_WRITE or MAP_PRIVATE MAP_ANONYMOUS or -1 0 SYS_MMAP syscall 6
  dup 0 < if
    "Out of memory" raise
  castp
