"""What this machine is, and what else it is doing. The figures come from Linux's /proc."""

import os
import platform
import re
import time
from contextlib import suppress
from pathlib import Path

# A process that waited for a core for more than this share of its time had company.
BUSY = 0.1
ROUNDING_TICKS = 2


def cores() -> int:
    return len(os.sched_getaffinity(0))


def processor() -> str:
    text = Path("/proc/cpuinfo").read_text(encoding="utf-8")
    found = dict(re.findall(r"^(model name|cpu family|model|flags)\s*: (.*)$", text, re.MULTILINE))
    if "model name" not in found:
        return platform.machine()
    vectors = ", AVX-512" if "avx512f" in found.get("flags", "").split() else ""
    return f"{found['model name']} (family {found['cpu family']}, model {found['model']}{vectors})"


def describe() -> str:
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return f"{processor()}, {cores()} cores, {memory:.0f} GiB"


def huge_pages_on_request() -> bool:
    setting = Path("/sys/kernel/mm/transparent_hugepage/enabled")
    return setting.exists() and "[madvise]" in setting.read_text(encoding="utf-8")


def reset_peak_memory(process: int) -> None:
    Path(f"/proc/{process}/clear_refs").write_text("5", encoding="utf-8")


def peak_memory(process: int) -> int:
    """The most bytes that a process has had resident since the last reset."""
    status = Path(f"/proc/{process}/status").read_text(encoding="utf-8")
    return int(status.split("VmHWM:")[1].split()[0]) * 1024


def _ticks_of_others(process: int) -> int:
    """The processor time that everything but one process has used."""
    user, nice, system = Path("/proc/stat").read_text(encoding="utf-8").split()[1:4]
    own = Path(f"/proc/{process}/stat").read_text(encoding="utf-8").rpartition(")")[2].split()
    return int(user) + int(nice) + int(system) - int(own[11]) - int(own[12])


class Stopwatch:
    """Times a process, and notes how long others kept it waiting for a core."""

    def __init__(self, process: int) -> None:
        self._threads = Path(f"/proc/{process}/task")
        self._process = process
        self._others_at_start = _ticks_of_others(process)
        self._start = time.perf_counter()
        self._waits_at_start = self._waits()

    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    def disturbance(self) -> float:
        """The largest share of the elapsed time that any of its threads spent waiting.

        Threads that crowd each other out are the process's own affair, so this is never more than
        the time that other processes used.
        """
        waits = [wait - self._waits_at_start.get(name, 0) for name, wait in self._waits().items()]
        ticks = _ticks_of_others(self._process) - self._others_at_start - ROUNDING_TICKS
        others = max(ticks, 0) / os.sysconf("SC_CLK_TCK")
        return min(min(max(waits, default=0), others) / self.elapsed(), 0.9)

    def undisturbed(self) -> float:
        """About the time that an idle machine would have needed so far."""
        return self.elapsed() * (1 - self.disturbance())

    def _waits(self) -> dict[str, float]:
        waits = {}
        for thread in self._threads.iterdir():
            with suppress(OSError):  # The thread has just ended.
                nanoseconds = (thread / "schedstat").read_text(encoding="utf-8").split()[1]
                waits[thread.name] = int(nanoseconds) / 1e9
        return waits
