import tests.boba.support.show

to start: -> void
  buffer hex 19
  0 item -1 item 9223372036854775807 item -9223372036854775808 show
  "0" stoi item "007" stoi item "-42" stoi item "-9223372036854775808" stoi item
  "18446744073709551615" stoi show
  255 hex itohex hex say -2 hex itohex hex say
  -1 1 max item -1 1 min show
  -17 errori
