import tests.boba.support.show

to codes: ptr text, int size -> void
  0 while dup size <
    dup text + derefc casti item 1 +
  end_line

to start: -> void
  010 item 0xFf item -5 item -0x10 item 18446744073709551615 item -0 show
  "\n\r\t\\\"\'\0#" 9 codes
  "é" 3 codes
  'E' casti item '\'' casti item '"' casti item '\\' casti item '\n' casti item '#' casti show
