import lib.std

to start: -> void
  "text" STDOUT write
