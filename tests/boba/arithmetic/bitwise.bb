import tests.boba.support.show

to noisy: bool condition -> bool
  "!" puts condition

to start: -> void
  12 opaque 10 and item 12 opaque 10 or item 12 opaque 10 xor item 12 opaque -1 xor show
  true false and flag true false or flag true true xor flag true false xor flag end_line
  false noisy true noisy and flag true noisy false noisy or flag end_line
