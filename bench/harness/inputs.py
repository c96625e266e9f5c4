"""The synthetic files of the neighbours, the large paths and `topics`, written on first use.

A script outside the repository writes them. `MAKE_INPUTS` names it, and `INPUTS_SEED` gives it
another seed than 0.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import places


def seed() -> int:
    return int(os.environ.get("INPUTS_SEED") or 0)


def file(name: str) -> Path:
    folder = places.cache() / f"inputs-{seed()}"
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            draft = Path(scratch, "inputs")
            subprocess.run([sys.executable, places.inputs_script(), draft, str(seed())], check=True)
            draft.rename(folder)
    return folder / name
