to start: -> char
  "A" derefc
