const ONE 1

to start: -> void
  reff ONE
