import support.ping
import support.pong
import tests.boba.imports.support.ping

to start: -> void
  3 ping
