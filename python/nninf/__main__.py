"""The `nninf` command: hands over to the program that the package carries."""

import os
import signal
import subprocess
import sys

from ._library import NATIVE_FOLDER


def main() -> None:
    program = NATIVE_FOLDER / ("nninf.exe" if sys.platform == "win32" else "nninf")
    try:
        if sys.platform == "win32":  # where no program can take this one's place
            for for_the_program in (signal.SIGINT, signal.SIGBREAK):
                signal.signal(for_the_program, lambda *_: None)
            sys.exit(subprocess.call([program, *sys.argv[1:]]))
        for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
            signal.signal(ignored_by_python, signal.SIG_DFL)
        os.execv(program, ["nninf", *sys.argv[1:]])
    except OSError as error:
        sys.exit(f"nninf: cannot start {program}: {error.strerror}")


if __name__ == "__main__":
    main()
