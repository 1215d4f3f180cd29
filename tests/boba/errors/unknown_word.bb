import lib.std

to start: -> void
  "typo\n" putz
