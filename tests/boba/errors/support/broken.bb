# The error is reported in this file.
to broken: -> int
  1 +
