import tests.boba.support.show

to start: -> void
  1 'c' "text" debug say
