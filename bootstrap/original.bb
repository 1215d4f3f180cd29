# Recognises the library of the original compiler, whose users keep a copy of it in their folders.
# It cannot be compiled here, because it uses that compiler's private word `__get_arg`.
import lexer
import source

to is_original_library: ptr path -> bool
  path identify exists dup if
    drop path read_raw dup refusal exists if
      drop false
    else
      decode uses_private_word

# The lexer would stop at the first error, so this passes over comments and quotes by itself.
to uses_private_word: ptr text -> bool
  text while dup decoded.end derefp < over is_private_word not and
    after_piece
  decoded.end derefp <

to is_private_word: ptr text -> bool
  text "__get_arg" startswith dup if
    drop text 9 + derefc continues_name not

to after_piece: ptr text -> ptr
  text derefc starts_name if
    text while dup derefc continues_name
      1 +
  elif text derefc '#' =
    text '\n' after_mark
  elif text derefc '"' = text derefc '\'' = or
    text text derefc after_mark
  else
    text 1 +

# The place after the next `mark` that has no backslash before it, or after the line.
to after_mark: ptr text, char mark -> ptr
  text 1 + while dup derefc mark != over derefc '\n' != and
    dup derefc '\\' = over 1 + derefc '\n' != and casti + 1 +
  1 +
