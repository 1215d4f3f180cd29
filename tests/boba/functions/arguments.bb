import lib.std.argparse
import tests.boba.support.show

to start: int argc, ptr argv -> int
  1 while dup argc <
    argv over argc get_argument say 1 +
  argc
