# Constants on each side of what fits in an instruction.
import tests.boba.support.show

inline try: int constant -> void
  buffer cell 8
  1 opaque constant + item 1 opaque constant - item 3 opaque constant * item
  -1 opaque constant and item 0 opaque constant or item
  constant cell seti cell opaque_address derefi item
  constant opaque constant = flag 0 opaque constant < flag end_line

to opaque_address: ptr address -> ptr
  address casti opaque castp

to start: -> void
  0x7fffffff try 0x80000000 try 0xffffffff try 0x100000000 try
  -2147483648 try -2147483649 try 18446744073709551615 try
