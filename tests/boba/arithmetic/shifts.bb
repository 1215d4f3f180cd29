import tests.boba.support.show

inline try: int n, int count -> void
  n count shl item n opaque count shl item n opaque count opaque shl item
  n count shr item n opaque count shr item n opaque count opaque shr show

to start: -> void
  5 0 try 5 1 try -8 1 try 1 32 try -1 63 try 5 64 try 5 65 try 3 -1 try
  -1 opaque 40 shl 40 shl item -1 opaque 40 shr 40 shr item -1 opaque 8 shl 8 shr show
