"""Where the harness reads and writes, and the errors that it reports in one line."""

import os
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]


class BenchmarkError(Exception):
    """A measurement cannot be made, for the reason in the message."""


def cache() -> Path:
    """The folder for data and calibrations, which all checkouts share."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "incnewton-bench"


def rscript() -> str:
    return os.environ.get("BENCH_RSCRIPT") or "Rscript"


def libsvm_file(name: str) -> Path:
    return _public_file("libsvm", name)


def wide_file(name: str) -> Path:
    return _public_file("wide", name)


def survival_file(name: str) -> Path:
    return _public_file("survival", name)


def sums_file(name: str) -> Path:
    return _public_file("sums", name)


def targets_file(name: str) -> Path:
    return _public_file("targets", name)


def inputs_script() -> Path:
    script = os.environ.get("MAKE_INPUTS") or REPOSITORY.parent / "shared/make-inputs"
    return _existing(Path(script), "set MAKE_INPUTS to the script that writes the synthetic inputs")


def fashion_file(name: str) -> Path:
    folder = os.environ.get("FASHION_MNIST") or "/usr/share/datasets/fashion-mnist"
    return _existing(Path(folder, name), "install dataset-fashion-mnist, or set FASHION_MNIST")


def write_atomically(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def _public_file(kind: str, name: str) -> Path:
    variable = f"{kind.upper()}_DATA"
    folder = os.environ.get(variable) or REPOSITORY.parent / "shared/data" / kind
    return _existing(Path(folder, name), f"set {variable} to the folder that holds it")


def _existing(path: Path, advice: str) -> Path:
    if not path.is_file():
        raise BenchmarkError(f"{path} is missing: {advice}")
    return path
