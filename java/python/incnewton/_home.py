"""Where the jars and the Java runtime lie, and the `incnewton` command that runs them."""

import os
import subprocess
import sys
from pathlib import Path

SITE_PACKAGES = "INCNEWTON_SITE_PACKAGES"
HEAP_LIMIT = "INCNEWTON_HEAP_LIMIT"


def home() -> Path:
    """A folder laid out as the release archive is, with a `runtime` beside the jars."""
    package = Path(__file__).resolve().parent
    # An editable install uses what the build left in the checkout.
    for folder in (package / "_java", package.parent / "target" / "home"):
        if folder.is_dir():
            return folder
    raise RuntimeError("incnewton's Java files are missing; run `pip install .` in its checkout")


def site_packages() -> str:
    """The folders that hold NVIDIA's wheels, for the CUDA back end to search."""
    return os.pathsep.join(entry for entry in sys.path if Path(entry, "nvidia").is_dir())


def heap_flags() -> list[str]:
    limit = os.environ.get(HEAP_LIMIT)
    return [f"-Xmx{limit}"] if limit else []


def main() -> None:
    """Hands the process over to the launcher."""
    environment = os.environ | {
        "JAVA_HOME": str(home() / "runtime"),
        "JAVA_OPTS": " ".join([os.environ.get("JAVA_OPTS", ""), *heap_flags()]),
        SITE_PACKAGES: site_packages(),
    }
    if sys.platform == "win32":
        launcher = home() / "bin" / "incnewton.cmd"
        sys.exit(subprocess.call([launcher, *sys.argv[1:]], env=environment))
    os.execve("/bin/sh", ["sh", str(home() / "bin" / "incnewton"), *sys.argv[1:]], environment)
