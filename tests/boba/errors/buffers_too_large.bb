buffer first 1499999000
buffer second 1000

to start: -> int
  0
