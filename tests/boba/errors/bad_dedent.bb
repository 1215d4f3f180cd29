to start: -> void
    true if
        1 drop
      2 drop
