"""Runs a command, and writes its peak resident bytes to FILE: `peak_script.py FILE COMMAND...`.

Linux starts a child's peak at its parent's size, so the large harness cannot measure it directly.
"""

import resource
import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    status = subprocess.call(sys.argv[2:])
    kibibytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    Path(sys.argv[1]).write_text(str(1024 * kibibytes), encoding="utf-8")
    sys.exit(status)
