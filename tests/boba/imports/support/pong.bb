import support.ping

to pong: int n -> void
  n 0 > if
    "pong" say n 1 - ping
