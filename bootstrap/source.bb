# Reads a source file as any editor may have saved it, and gives its text in UTF-8.
import report
import system

const MAX_SOURCE_SIZE 0x4000000

buffer raw 0x4000001  # One byte more shows that a file is too large, even an endless one.
buffer decoded.end 8

# The file at `location`, to be known as `path`. A failure is reported at the token `blame`.
to read_source: ptr location, ptr path, ptr blame -> ptr
  location read_raw
  dup refusal dup exists if
    "cannot read " location concat ": " concat over concat blame swap fail
  drop decode
  FILE_SIZE malloc
  swap over file.text + setp
  path over file.path + setp
  decoded.end derefp over file.end + setp

# Fills `raw`, and gives the size or the error.
to read_raw: ptr path -> int
  path O_RDONLY SYS_OPEN syscall 2
  dup 0 >= if
    SYS_READ over raw MAX_SOURCE_SIZE 1 + transfer swap close
  0 over 0 max raw + seti

# Why what was read cannot be source, or NULL.
to refusal: int size -> ptr
  size 0 < if
    size strerror
  elif size MAX_SOURCE_SIZE >
    "the file is too large: the limit is 64 MiB of source"
  elif is_elf
    "this is a binary executable, not source text"
  elif first_bytes 0xfeff = first_bytes 0xfffe0000 = or size 4 >= and
    "the file is encoded as UTF-32; save it as UTF-8"
  elif 0 is_utf16 1 is_utf16 or size 2 % 1 = and
    "the file is UTF-16, but ends in the middle of a character"
  else
    NULL

inline is_elf: -> bool
  first_bytes 0x464c457f =

inline first_bytes: -> int
  raw derefi 0xffffffff and

# `low` is where a unit has its low byte. Without a mark, UTF-16 shows in its first two characters.
to is_utf16: int low -> bool
  raw low unit_at dup 0xfeff =
  swap is_ascii raw 2 + low unit_at is_ascii and or

inline is_ascii: int code -> bool
  code 0 > code 0x80 < and

inline unit_at: ptr address, int low -> int
  address low + byte_at address 1 + low - byte_at 8 shl or

# Gives the start of the text, and leaves its end in `decoded.end`.
to decode: int size -> ptr
  size 2 * 8 + zalloc 1 + dup decoded.end setp
  0 is_utf16 1 is_utf16 or if
    size 0 is_utf16 not casti from_utf16
  else
    raw over size memcpy size decoded.end increase
  dup derefi 0xffffff and 0xbfbbef = if  # The byte-order mark.
    3 +
  '\n' over 1 - setc
  '\n' decoded.end derefp setc
  dup mend_line_ends

to from_utf16: int size, int low -> void
  raw while dup raw size + <
    dup low unit_at over 2 + low unit_at put_character +

# Puts the character that starts with `unit`, and gives how many bytes of UTF-16 it took.
to put_character: int unit, int next -> int
  unit 0xfc00 and 0xd800 = next 0xfc00 and 0xdc00 = and if
    unit 0x3ff and 10 shl next 0x3ff and + 0x10000 + 0xf0 3 put_utf8 4
  elif unit 0xf800 and 0xd800 =
    0xfffd 0xe0 2 put_utf8 2
  elif unit 0x800 >=
    unit 0xe0 2 put_utf8 2
  elif unit 0x80 >=
    unit 0xc0 1 put_utf8 2
  else
    unit put_byte 2

# The first byte has the bits of `lead`, and `count` more follow with six bits each.
to put_utf8: int code, int lead, int count -> void
  code count 6 * shr lead or put_byte
  count while dup 0 >
    1 - code over 6 * shr 0x3f and 0x80 or put_byte

to put_byte: int byte -> void
  byte castc decoded.end derefp setc
  1 decoded.end increase

# A CR ends a line only in a file that has no LF. Elsewhere the lexer takes it for a space.
to mend_line_ends: ptr text -> void
  text while dup derefc '\n' !=
    1 +
  decoded.end derefp = if
    text while dup decoded.end derefp <
      dup derefc '\r' = if
        '\n' over setc
      1 +
    drop
