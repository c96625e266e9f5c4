"""Ours with 256-bit vectors, and on the JDK that --other-java-home names."""

import platform
from dataclasses import replace

from harness import workloads
from harness.race import time_ours
from harness.report import Report, Table, figure
from harness.settings import AVX2, Settings

TITLE = "Other vector widths and JDKs"


def run(settings: Settings) -> Report:
    runtimes = {"As above, s": settings}
    if platform.machine() == "x86_64":
        runtimes[f"`{AVX2}`, s"] = replace(settings, jvm_flags=(*settings.jvm_flags, AVX2))
    if settings.other_java_home:
        other = replace(settings, java_home=settings.other_java_home)
        runtimes[f"Java {other.java_version()}, s"] = other
    rows = []
    # One workload for each kind of storage.
    for name in settings.select("wide", "a9a", "tariff"):
        problem = workloads.load(name)
        timings = time_ours(*((problem, runtime) for runtime in runtimes.values()))
        rows.append([name, *(figure(timing.median) for timing in timings)])
    return Report(Table(["Workload", *runtimes], rows))
