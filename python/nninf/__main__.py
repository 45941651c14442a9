"""The `nninf` command: hands over to the program that the package carries."""

import os
import signal
import sys

from ._library import NATIVE_FOLDER


def main() -> None:
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    program = NATIVE_FOLDER / "nninf"
    try:
        os.execv(program, ["nninf", *sys.argv[1:]])
    except OSError as error:
        sys.exit(f"nninf: cannot start {program}: {error.strerror}")


if __name__ == "__main__":
    main()
