"""Fits the problem of each seed from FROM up to TO, and counts what the judge makes of them.

Usage: tests/solver/run FROM TO [--only FAMILY]. It fails if any status or bound is false, if a
convex fit stops far from its optimum, if more than 0.1% of the fits end unconverged, or if one
is still going after 10 s (180 s for a problem of medium size).
"""

import argparse
import math
import os
import re
import struct
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np

from judge import Answer, verdict
from problems import Problem, draw

CLASSES = Path(__file__).resolve().parents[2] / "java/core/target"
MOST_UNCONVERGED = 0.001


def request(problem: Problem) -> bytes:
    """As FitsOnRequest reads it."""
    head = f"{problem.family} {problem.link} {problem.storage}".encode()
    arrays = [
        np.array([problem.parameter, problem.intercept, problem.l1, problem.l2]),
        np.array([problem.most_seconds]),
        problem.factors,
        problem.lower,
        problem.upper,
        np.array(problem.levels),
        problem.x,
        problem.y,
        problem.weights if (problem.weights != 1).any() else np.empty(0),
        problem.offsets if problem.offsets.any() else np.empty(0),
    ]
    body = b"".join(struct.pack(">i", a.size) + a.astype(">f8").tobytes() for a in arrays)
    return struct.pack(">H", len(head)) + head + body


def parse(line: str) -> Answer:
    status, seconds, bound, steps, point, plan, message = line.rstrip().split("|", 6)
    values = np.array(point.split(), dtype=float)
    return Answer(status, float(seconds), float(bound), int(steps), values, plan, message)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", metavar="FROM", type=int)
    parser.add_argument("end", metavar="TO", type=int)
    parser.add_argument("--only", metavar="FAMILY", nargs="+")
    parser.add_argument(
        "--seeds", metavar="SEED", type=int, nargs="+", default=[], help="further ones"
    )
    options = parser.parse_args()
    path = os.pathsep.join(str(CLASSES / name) for name in ("classes", "test-classes"))
    java = ["java", "-XX:+UseSerialGC", "--add-modules=jdk.incubator.vector", "-cp", path]
    counts: Counter[str] = Counter()
    plans: Counter[str] = Counter()
    slowest = 0.0
    with subprocess.Popen(
        [*java, "org.incnewton.testing.FitsOnRequest"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as fitter:
        assert fitter.stdin and fitter.stdout
        for seed in [*range(options.first, options.end), *options.seeds]:
            problem = draw(seed)
            if options.only and problem.family not in options.only:
                continue
            fitter.stdin.write(request(problem))
            fitter.stdin.flush()
            answer = parse(fitter.stdout.readline().decode())
            with np.errstate(all="ignore"):
                kind, found = verdict(problem, answer)
            counts[kind] += 1
            plans[re.sub(r"\d[\d,]*\b(?<!float32)(?<!float64)", "N", answer.plan)] += 1
            slowest = max(slowest, answer.seconds)
            if kind.isupper() or kind == "unconverged" or answer.seconds > problem.most_seconds / 5:
                work = f"{answer.steps} steps in {answer.seconds:.1f} s, of {answer.plan}"
                print(f"{seed}: {kind}: {problem}: {found}: {work}: {answer.message}", flush=True)
        fitter.stdin.write(struct.pack(">H", 0))
    for kind, count in (*plans.most_common(), *counts.most_common()):
        print(f"{count:6} {kind}")
    print(f"The slowest fit took {slowest:.2f} s.")
    allowed = math.ceil(MOST_UNCONVERGED * counts.total())
    faults = any(kind.isupper() for kind in counts)
    return int(faults or counts["unconverged"] > allowed)


if __name__ == "__main__":
    sys.exit(main())
