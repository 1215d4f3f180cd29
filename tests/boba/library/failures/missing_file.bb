import lib.std

to start: -> void
  "no/such/file" read_file
