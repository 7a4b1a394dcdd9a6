"""`python -m obca` is the obca program, for where that is not on the path."""

import os
import subprocess
import sys

from ._worker import program

if __name__ == "__main__":
    if os.name == "posix":
        os.execv(program(), ["obca", *sys.argv[1:]])
    sys.exit(subprocess.call([program(), *sys.argv[1:]]))
