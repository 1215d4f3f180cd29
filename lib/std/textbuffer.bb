# Growing text. A text buffer is a single block, released with `free`, so a word that may grow it
# gives its new address. Its content always ends with a NUL, which the capacity counts.
import lib.std

const textbuffer.len 0
const textbuffer.capacity 8
const textbuffer.content 16

# A new empty text buffer.
to new_textbuffer: -> ptr
  64 textbuffer_create

# A new empty text buffer of `capacity` bytes. One byte more holds the NUL when that is 0.
to textbuffer_create: int capacity -> ptr
  capacity 0 >= "The capacity of a text buffer cannot be negative" assert
  capacity _LARGEST_SIZE <= "Out of memory" assert
  capacity textbuffer.content + 1 + malloc textbuffer_clear
  capacity over textbuffer.capacity + seti

# Adds `text` at the end, and gives the text buffer.
to textbuffer_append: ptr text, ptr textbuffer -> ptr
  text text strlen textbuffer _textbuffer_add

# Empties the text buffer, and gives it.
to textbuffer_clear: ptr textbuffer -> ptr
  0 textbuffer textbuffer.len + seti
  '\0' textbuffer textbuffer.content + setc
  textbuffer

# Adds `size` bytes. They may be its own, so an outgrown block is freed only after the copy.
to _textbuffer_add: ptr bytes, int size, ptr textbuffer -> ptr
  textbuffer textbuffer.len + derefi size +
  dup textbuffer textbuffer.capacity + derefi < if
    bytes size textbuffer _textbuffer_put
  else
    textbuffer textbuffer.capacity + derefi 1 max while over over >=
      2 *
    textbuffer_create
    textbuffer textbuffer.content + textbuffer textbuffer.len + derefi rot _textbuffer_put
    bytes size rot _textbuffer_put
    textbuffer free

# Adds `size` bytes for which there is room, and gives the text buffer.
to _textbuffer_put: ptr bytes, int size, ptr textbuffer -> ptr
  textbuffer textbuffer.content + textbuffer textbuffer.len + derefi +
  bytes over size memcpy
  '\0' swap size + setc
  textbuffer textbuffer.len + derefi size + textbuffer textbuffer.len + seti
  textbuffer
