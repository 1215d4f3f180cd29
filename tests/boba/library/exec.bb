import tests.boba.support.show

to command: ptr script -> ptr
  buffer argv 32
  "sh" argv setp "-c" argv 8 + setp script argv 16 + setp argv

to start: -> void
  "/bin/sh" "echo \"home is '$HOME'\"; exit 3" command exec
  "/bin/sh" "echo dropped; echo kept >&2" command exec_silent
  "done" say
