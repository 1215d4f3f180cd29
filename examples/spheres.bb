# Ray-traces three spheres over a chequered floor, and writes the picture as a PPM image.
#
#   bob examples/spheres.bb spheres.ppm
#
# Boba has no fractions, so directions and shades are counted in parts of ONE.
import lib.std.argparse
import lib.std.math
import lib.std.textbuffer

const WIDTH 480
const HEIGHT 320
const ONE 100000
const FAR 100000000  # The distance of what a ray never meets.
const FLOOR_Y -10000  # The eye is at the origin, and looks along z.
const TILE 10000
const AMBIENT 25000

const sphere.centre 0
const sphere.radius 24
const sphere.colour 32  # As 0xRRGGBB.
const SPHERE_SIZE 40

buffer spheres 8  # A list.
buffer sun VEC_SIZE  # The direction towards it.
buffer eye VEC_SIZE
buffer ray VEC_SIZE  # The direction of the pixel at hand.
buffer point VEC_SIZE  # Where that ray ends.

to start: ptr argv, int argc -> void
  argparse_init
  "image" ARG_TYPE_POSITIONAL "the PPM file to write" argparse_add_argument
  argv argc argparse_parse_args args.posargs + derefp list_peek_ptr 'w' open
  arrange_scene
  dup render textbuffer.content + write
  close

to arrange_scene: -> void
  SPHERE_SIZE new_list spheres setp
  0 0 50000 10000 0xe04030 add_sphere
  -17000 -4000 42000 6000 0x30b060 add_sphere
  13000 -5500 36000 4500 0x4070f0 add_sphere
  -500 800 -400 sun set_vec
  sun normalise

to add_sphere: int x, int y, int z, int radius, int colour -> void
  buffer sphere SPHERE_SIZE
  x y z sphere sphere.centre + set_vec
  radius sphere sphere.radius + seti
  colour sphere sphere.colour + seti
  sphere spheres derefp list_append spheres setp

to set_vec: int x, int y, int z, ptr vector -> void
  x vector vec.x + seti y vector vec.y + seti z vector vec.z + seti

# A text buffer with the image in plain PPM: a header, then red, green and blue for each pixel.
to render: -> ptr
  "P3\n" new_textbuffer textbuffer_append
  WIDTH " " add_number HEIGHT "\n" add_number 255 "\n" add_number
  0 while dup WIDTH HEIGHT * <
    swap over colour_of_pixel add_pixel swap 1 +
  drop

to add_pixel: ptr image, int colour -> ptr
  image colour 16 shr " " add_number colour 8 shr 255 and " " add_number
  colour 255 and "\n" add_number

to add_number: ptr image, int number, ptr separator -> ptr
  separator number itos image textbuffer_append textbuffer_append

to colour_of_pixel: int index -> int
  index WIDTH % WIDTH 2 / - HEIGHT 2 / index WIDTH / - WIDTH ray set_vec
  ray normalise
  eye ray nearest_sphere
  dup NULL != if
    colour_of_sphere
  elif ray vec.y + derefi 0 <
    drop colour_of_floor
  else
    drop 0xc8e0ff ONE ray vec.y + derefi - shade

to colour_of_sphere: ptr sphere -> int
  buffer normal VEC_SIZE
  eye ray sphere distance_to follow_ray
  point sphere sphere.centre + normal vec_sub
  normal normalise
  sphere sphere.colour + derefi normal sun vec_dot ONE / light

to colour_of_floor: -> int
  FLOOR_Y ONE * ray vec.y + derefi div follow_ray
  point vec.x + derefi TILE / point vec.z + derefi TILE / + 2 % 0 = if
    0xf0f0f0
  else
    0x808080
  sun vec.y + derefi light

to follow_ray: int distance -> void
  ray distance point vec_mul
  point ONE point vec_div

# `colour` as it looks at `point`, where the surface faces the sun by `cosine`.
to light: int colour, int cosine -> int
  colour AMBIENT
  cosine 0 > point sun nearest_sphere NULL = and if
    ONE AMBIENT - cosine * ONE / +
  shade

to shade: int colour, int brightness -> int
  0 16 while dup 0 >=
    swap 8 shl over colour swap shr 255 and brightness * ONE / or swap 8 -
  drop

# The first sphere on the way from `origin` in `direction`, or NULL.
to nearest_sphere: ptr origin, ptr direction -> ptr
  buffer least_distance INT_SIZE
  FAR least_distance seti
  NULL 0 while dup spheres derefp list.len + derefi <
    origin over spheres derefp list_fetch direction swap distance_to
    dup least_distance derefi < if
      least_distance seti
      swap drop dup spheres derefp list_fetch swap
    else
      drop
    1 +
  drop

# How far it is from `origin` in `direction` to `sphere`, or FAR.
to distance_to: ptr origin, ptr direction, ptr sphere -> int
  buffer offset VEC_SIZE
  sphere sphere.centre + origin offset vec_sub
  # How far the ray goes to pass closest to the centre, then the square of half its chord.
  offset direction vec_dot ONE /
  dup dup * offset vec_len_squared - sphere sphere.radius + derefi dup * +
  over 0 > over 0 >= and if
    sqrt -
  else
    drop drop FAR

# Gives `vector` the length ONE. The library's `vec_unit` would be too coarse for smooth edges.
to normalise: ptr vector -> void
  vector 1000 vector vec_mul
  vector vec_len
  vector ONE vector vec_mul
  vector swap vector vec_div
