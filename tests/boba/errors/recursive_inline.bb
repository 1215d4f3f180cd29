inline ping: -> void
  pong

inline pong: -> void
  ping

to start: -> void
  ping
