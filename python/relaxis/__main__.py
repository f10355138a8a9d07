"""The `relaxis` command."""

import signal
import sys

from ._native import run


def main() -> int:
    """Run the command on the process's arguments, and return its exit status."""
    # Python's handler would wait until the native code returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run(["relaxis", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
