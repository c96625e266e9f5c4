"""The command behind bench/run."""

import argparse
import datetime
import os
import subprocess
import sys
import time

from harness import machine, results, sections, workloads
from harness.comparison import calibrate, calibrations_of, field_for
from harness.places import REPOSITORY, BenchmarkError
from harness.report import Report
from harness.sections import dimensions, panels, reading, sums, targets, warm
from harness.settings import Settings

MAIN_SECTION = "warm"


def main() -> int:
    known = sections.discover()
    options = _parse(known)
    settings = Settings(
        threads=options.threads,
        repeats=options.repeats,
        patience=options.patience,
        longest_trial=options.longest_trial,
        longest_wait=options.longest_wait,
        leaders_only=options.leaders_only,
        against=options.against,
        class_path=options.class_path or Settings.class_path,
        backend=options.backend,
        java_home=options.java_home,
        other_java_home=options.other_java_home,
        jvm_flags=tuple(options.jvm),
        only=tuple(options.only),
        recalibrate=options.recalibrate,
        label=options.label,
    )
    if not (options.no_build or options.class_path):
        _build(settings)
    if options.tune:
        folder = workloads.load(options.tune).folder
        arguments = (folder, settings.threads, settings.repeats, options.trace)
        return subprocess.call(settings.java("org.incnewton.bench.Tune", *arguments))
    if options.calibrate:
        _calibrate(settings)
        return 0
    status = 0
    chosen = [MAIN_SECTION, *known] if "all" in options.sections else options.sections
    for name in dict.fromkeys(chosen or [MAIN_SECTION]):
        start = time.monotonic()
        try:
            report = known[name].run(settings)
        except BenchmarkError as error:
            print(f"bench/run: {name}: {error}", file=sys.stderr)
            status = 1
            continue
        _publish(name, known[name].TITLE, report, settings, write=options.write)
        status = 1 if report.failures else status
        print(f"{name} took {time.monotonic() - start:.0f} s", file=sys.stderr)
    return status


def _parse(known: dict[str, sections.Section]) -> argparse.Namespace:
    lines = [f"  {name:12}{(each.__doc__ or '').splitlines()[0]}" for name, each in known.items()]
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description="Times incnewton beside other solvers, by the rules in docs/performance.md.",
        epilog="\n".join(["sections:", *lines]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="those below, or all (default: warm)")
    add("--only", type=_workloads, default=[], metavar="A,B", help="these workloads alone")
    add("--threads", type=_positive, default=machine.cores(), help="for ours and every peer")
    add("--repeats", type=_positive, default=Settings.repeats, help="timed runs (default: 5)")
    add(
        "--patience",
        type=_positive,
        default=Settings.patience,
        metavar="SECONDS",
        help="stop repeating a contender whose runs have taken this long (default: 10)",
    )
    add(
        "--longest-trial",
        type=_positive,
        default=Settings.longest_trial,
        metavar="SECONDS",
        help="cut off any calibration trial at this time (default: 20)",
    )
    add(
        "--longest-wait",
        type=_positive,
        default=Settings.longest_wait,
        metavar="SECONDS",
        help="but wait up to this long for a workload's leading peers (default: 300)",
    )
    add("--leaders-only", action="store_true", help="leave out other peers with no stored trials")
    add("--against", default=Settings.against, metavar="COMMIT", help="for release and passes")
    add("--calibrate", action="store_true", help="only calibrate the peers; it can be resumed")
    add("--recalibrate", action="store_true", help="ignore the peers' stored trials")
    add("--backend", choices=["cpu", "cuda"], default="cpu", help="cuda adds cuML and PyTorch")
    add("--jvm", action="append", default=[], metavar="FLAG", help="as in --jvm=-XX:UseAVX=2")
    add("--java-home", default=os.environ.get("JAVA_HOME"), metavar="JDK", help="or JAVA_HOME")
    add("--other-java-home", metavar="JDK", help="a second one, for the runtimes section")
    add("--write", action="store_true", help="merge the results into the stored ones and docs/")
    add("--label", default="", help="write them under this name, beside the main ones")
    add("--no-build", action="store_true", help="use the jars of the last run")
    add("--class-path", help="build nothing, and take the library and benchmarks from here")
    add("--tune", choices=workloads.WORKLOADS, metavar="WORKLOAD", help="time ours alone")
    add("--trace", action="store_true", help="with --tune, print each step")
    options = parser.parse_args()
    if unknown := set(options.sections) - {"all", *known}:
        parser.error(f"no section is called {min(unknown)}; there are {', '.join(known)}")
    return options


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number above 0")
    return int(text)


def _workloads(text: str) -> list[str]:
    names = text.replace("sparse", "a9a,w8a").split(",")
    known = {*workloads.WORKLOADS, *reading.FILES, "mushrooms"}
    if unknown := set(names) - known:
        raise argparse.ArgumentTypeError(f"{min(unknown)} is not one of {', '.join(sorted(known))}")
    return names


def _build(settings: Settings) -> None:
    profiles = "-Pbench,bench-cuda" if settings.backend == "cuda" else "-Pbench"
    skipped = ["-Dquick", "-DskipTests"]
    command = ["mvn", "-q", "-B", profiles, *skipped, "-pl", "bench", "-am", "package"]
    if subprocess.call(command, cwd=REPOSITORY, stdout=sys.stderr) != 0:
        raise BenchmarkError("the build failed")


def _calibrate(settings: Settings) -> None:
    for name in settings.select(
        *warm.WORKLOADS, *dimensions.TARGETS, *targets.TARGETS, *panels.WORKLOADS, *sums.TARGETS
    ):
        problem = workloads.load(name)
        calibrations = calibrations_of(field_for(problem, settings), problem, settings)
        for peer, trial in calibrate(calibrations, settings, {}).items():
            print(f"{name}: {peer.name} ({trial})", flush=True)


def _publish(name: str, title: str, report: Report, settings: Settings, *, write: bool) -> None:
    label = f" ({settings.label})" if settings.label else ""
    result = results.result_of(title + label, report, _conditions(settings))
    print(f"## {result.title}", result.markdown(), result.contenders(), sep="\n\n", flush=True)
    if report.targets:
        print("\nTargets:", *report.targets, sep="\n  ", flush=True)
    if write and report.lasting and report.table.rows:
        results.publish(results.record(name + label, result, whole=not settings.only))


def _conditions(settings: Settings) -> str:
    flags = "".join(f" `{flag}`" for flag in settings.jvm_flags)
    return (
        f"{machine.describe()}; threads: {settings.threads}; back end: {settings.backend}; "
        f"Java {settings.java_version()}{flags}; {datetime.datetime.now(datetime.UTC):%Y-%m-%d}"
    )


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BenchmarkError as failure:
        sys.exit(f"bench/run: {failure}")
