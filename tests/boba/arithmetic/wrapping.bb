import tests.boba.support.show

const MOST 9223372036854775807
const LEAST -9223372036854775808

to start: -> void
  MOST 1 + item MOST opaque 1 + show
  LEAST 1 - item LEAST opaque 1 - show
  MOST 3 * item MOST opaque 3 * show
  0 LEAST - item 0 LEAST opaque - show
  0x100000000 dup * item 0x100000000 opaque dup * show
  MOST opaque dup 1 + < flag LEAST opaque dup 1 - > flag
  MOST opaque 2 * 2 / MOST = flag end_line
