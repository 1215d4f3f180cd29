import lib.std

to start: -> void
  new_dict
