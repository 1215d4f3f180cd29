const A B
const B A

to start: -> int
  A
