import tests.boba.support.show
import pong

to ping: int n -> void
  n 0 > if
    "ping" say n 1 - pong
