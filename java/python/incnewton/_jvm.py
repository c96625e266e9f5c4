"""Starts Java once in a process, and finds its classes."""

import gc
import os
import re
import signal
import threading
from functools import cache
from pathlib import Path
from typing import Any

import jpype
import jpype.config

from incnewton import _home

Java = Any
"""An object of the JVM, whose methods no type checker knows."""

_LEAST_VERSION = 17
_LEAST_HEAP = 16 << 20
_FORKED = (
    "incnewton cannot run in a process that was forked after Java had started; use the 'spawn' or"
    " 'forkserver' start method of multiprocessing, or joblib's default back end"
)

_starting = threading.Lock()
_ready = False
_forked = False


def set_heap_limit(size: str) -> None:
    """Limits Java's heap, as in `set_heap_limit("8g")`. The default is 75% of the machine.

    It must come before the first fit, and holds for the workers that this process starts too.
    """
    _check_heap_limit(size)
    if jpype.isJVMStarted():
        raise RuntimeError("Java has already started; set the heap's limit before the first fit")
    os.environ[_home.HEAP_LIMIT] = size


def _check_heap_limit(size: str) -> None:
    """Java would end the whole process for a size that it cannot use."""
    found = re.fullmatch(r"([0-9]{1,6})([mg])", str(size).lower())
    if not found or int(found[1]) << {"m": 20, "g": 30}[found[2]] < _LEAST_HEAP:
        raise ValueError(f"the heap's limit is like '512m' or '8g', from '16m' up, not {size!r}")


def devices() -> list[str]:
    """A line for the CPU and for each GPU, which says whether it is usable, and why."""
    return [str(device) for device in api("Devices").list()]


def api(name: str) -> Java:
    """A class below `org.incnewton`, such as `Glm` or `io.Table`."""
    return java_class(f"org.incnewton.{name}")


def java_class(name: str) -> Java:
    start()
    return _found(name)


@cache
def _found(name: str) -> Java:
    return jpype.JClass(name)


def start() -> None:
    """Has Java running, with the library on its class path."""
    global _ready
    if _forked:
        raise RuntimeError(_FORKED)
    if _ready:
        return
    with _starting:
        if not _ready:
            if jpype.isJVMStarted():
                _join()
            else:
                _launch()
            _found("java.lang.System").setProperty("incnewton.sitePackages", _home.site_packages())
            _add_vector_module()
            _ready = True


def _jars() -> list[Path]:
    return sorted((_home.home() / "lib").glob("*.jar"))


def _launch() -> None:
    if _home.HEAP_LIMIT in os.environ:
        _check_heap_limit(os.environ[_home.HEAP_LIMIT])
    runtime = _home.home() / "runtime"
    library = next(runtime.glob("*/server/*jvm.[sd]*"))
    handler = signal.getsignal(signal.SIGINT)
    jpype.startJVM(*_flags(), jvmpath=library, classpath=_jars() + _class_path(), interrupt=False)
    # JPype takes Ctrl-C over, but it is Python's to handle.
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, handler)
    # At exit Java would wait for the thread that started it. JPype attaches it again as a daemon.
    if threading.current_thread() is not threading.main_thread():
        _found("java.lang.Thread").detach()


def _class_path() -> list[Path]:
    """What the user has given JPype for other Java code in this process."""
    return [Path(entry) for entry in jpype.getClassPath().split(os.pathsep) if entry]


def _flags() -> list[str]:
    chosen = os.environ.get("JAVA_OPTS", "").split()
    flags = [
        "-Xrs",
        "-XX:MaxRAMPercentage=75",
        "-XX:-UsePerfData",
        "-Xlog:disable",
        "-Xlog:all=warning,cds*=off:stderr",
        "--enable-native-access=ALL-UNNAMED",
    ]
    # As in the launcher: this collector keeps the heap close to the data, and huge pages speed
    # up scattered reads.
    everything = " ".join([*chosen, os.environ.get("JAVA_TOOL_OPTIONS", "")])
    if not re.search(r"Use\w+GC", everything):
        flags += ["-XX:+UseSerialGC", "-XX:MaxNewSize=32m"]
    huge_pages = Path("/sys/kernel/mm/transparent_hugepage/enabled")
    if os.access(huge_pages, os.R_OK) and "[madvise]" in huge_pages.read_text():
        flags.append("-XX:+UseTransparentHugePages")
    return flags + chosen + _home.heap_flags()


def _join() -> None:
    version = jpype.getJVMVersion()[0]
    if version < _LEAST_VERSION:
        raise RuntimeError(
            f"JPype has already started Java {version}, and incnewton needs {_LEAST_VERSION} or"
            " later; make the first fit before anything else starts Java"
        )
    for jar in _jars():
        jpype.addClassPath(jar)


def _add_vector_module() -> None:
    """Adds it as the command does, since `--add-modules` prints a warning and starts slowly."""
    try:
        _found("jdk.internal.module.Modules").loadModule("jdk.incubator.vector")
    except (jpype.JException, TypeError, AttributeError):
        # The library then runs its scalar kernels, and logs which flag is missing.
        return


def _after_fork() -> None:
    """The child has none of Java's threads, so anything that waited for one would hang."""
    global _forked, _starting
    _starting = threading.Lock()
    if jpype.isJVMStarted():
        _forked = True
        jpype.config.onexit = False
        gc.callbacks[:] = [
            one for one in gc.callbacks if getattr(one, "__module__", "") != "_jpype"
        ]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
