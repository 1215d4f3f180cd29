# Truncating division, square roots, and vectors of three integers. The last parameter of a word
# that makes a vector receives it, and may be one of the inputs.
import lib.std

const vec.x 0
const vec.y 8
const vec.z 16
const VEC_SIZE 24

# `a` divided by `b`, rounded toward zero.
to div: int a, int b -> int
  a b /
  a 0 < over b * a != and if
    b 0 > if
      1 +
    else
      1 -

# The square root of the unsigned `n`, rounded down. It finds one bit at a time, as on paper.
to usqrt: int n -> int
  n 0 < if
    # Beyond what signed comparisons can tell: the root of a quarter has all but the last bit.
    n 2 shr usqrt 2 * 1 +
    dup dup * n - 0 > casti -
  else
    0 n _highest_root_bit while dup 0 >
      over over + dup * n - 0 <= casti over * rot + swap 1 shr
    drop

# The highest bit that the root of `n` can have.
to _highest_root_bit: int n -> int
  1 n while dup 4 >=
    swap 2 * swap 2 shr
  drop

# The square root of `n`, rounded down. For a negative `n`, minus the root of its magnitude.
to sqrt: int n -> int
  n 0 < if
    0 0 n - usqrt -
  else
    n usqrt

# The sum of two vectors.
to vec_add: ptr a, ptr b, ptr result -> void
  a _x b _x + a _y b _y + a _z b _z + result _set_vec

# `a` less `b`.
to vec_sub: ptr a, ptr b, ptr result -> void
  a _x b _x - a _y b _y - a _z b _z - result _set_vec

# The opposite of `a`.
to vec_negate: ptr a, ptr result -> void
  a -1 result vec_mul

# `a` times `factor`.
to vec_mul: ptr a, int factor, ptr result -> void
  a _x factor * a _y factor * a _z factor * result _set_vec

# `a` divided by `divisor`, with `div`.
to vec_div: ptr a, int divisor, ptr result -> void
  a _x divisor div a _y divisor div a _z divisor div result _set_vec

# The vector of length 1000 in the direction of `a`.
to vec_unit: ptr a, ptr result -> void
  result a vec_len
  a 1000 result vec_mul
  result vec_div

# The length of `a`, rounded down.
to vec_len: ptr a -> int
  a vec_len_squared usqrt

# The square of the length of `a`.
to vec_len_squared: ptr a -> int
  a a vec_dot

# The dot product of two vectors.
to vec_dot: ptr a, ptr b -> int
  a _x b _x * a _y b _y * + a _z b _z * +

# The first part of a vector.
inline _x: ptr vector -> int
  vector vec.x + derefi

# The second part of a vector.
inline _y: ptr vector -> int
  vector vec.y + derefi

# The third part of a vector.
inline _z: ptr vector -> int
  vector vec.z + derefi

# Stores all three parts of a vector.
inline _set_vec: int x, int y, int z, ptr vector -> void
  x vector vec.x + seti y vector vec.y + seti z vector vec.z + seti
