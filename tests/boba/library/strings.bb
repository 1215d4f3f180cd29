import tests.boba.support.show

to start: -> void
  buffer copy 16
  "" strlen item "four" strlen show
  "ab" "ab" streq flag "ab" "abc" streq flag "abc" "ab" streq flag
  NULL NULL streq flag "" NULL streq flag NULL "" streq flag end_line
  "abc" "ab" startswith flag "ab" "abc" startswith flag "" "" startswith flag end_line
  "a-b-c" copy strcpy '-' '+' replace say
  "a" "b" concat "c" concatfl "d" "" concat concatf "_" swap concatfr say
  "abcdef" 3 substring say "abc" 0 substring say
  "a.b.c" '.' chop_first say "a.b.c" '.' chop_after say "a.b.c" '.' chop_before say
  "abc" '.' chop_first say "abc" '.' chop_after say "abc" '.' chop_before say
