import tests.boba.support.show

inline try: int a, int b -> void
  a b / item a b % item a opaque b opaque / item a opaque b opaque % show

to start: -> void
  7 2 try -7 2 try 7 -2 try -7 -2 try -8 2 try 0 -5 try
  -9223372036854775808 -1 try
  -1 -9223372036854775808 try
  -9223372036854775808 9223372036854775807 try
