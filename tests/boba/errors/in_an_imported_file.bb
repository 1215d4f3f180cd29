import support.broken

to start: -> int
  broken
