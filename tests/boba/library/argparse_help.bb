# With an unknown option, `argparse_parse_args` prints the help and exits.
import argparse
