import lib.std.dict
import tests.boba.support.show

to start: -> void
  "key" "old" 0 create_dict dict_insert
  "" "empty" rot dict_insert
  "k" "ey" concat "new" rot dict_insert
  "key" over dict_fetch say "" over dict_fetch say
  "ke" over dict_fetch NULL = flag "keys" over dict_fetch NULL = flag end_line
  "abX" 2 hash "abY" 2 hash = flag "ab" 2 hash "ba" 2 hash = flag end_line
