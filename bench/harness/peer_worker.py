"""The process that holds one Python peer and its data. It speaks the protocol of worker.py."""

import json
import os
import sys
import time
import warnings
from pathlib import Path

from threadpoolctl import threadpool_limits

from harness import peers
from harness.peers import watch
from harness.peers.peer import Fit, layout_of
from harness.problem import Problem


def serve(library: str, solver: str, folder: str, threads: str) -> None:
    # Whatever a library prints goes to the log, not into the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    warnings.simplefilter("ignore")
    problem = Problem(Path(folder))
    prepared: dict[str, Fit] = {}
    for line in sys.stdin:
        request, reply = json.loads(line), {}
        if "setup" in request:
            layout = layout_of(request["setup"])
            if layout not in prepared:
                prepared.clear()
                prepared[layout] = peers.prepare(library, solver, layout, problem, int(threads))
            threadpool_limits(int(threads) if layout == request["setup"] else 1, user_api="blas")
        else:
            start = time.perf_counter()
            coefficients = prepared[layout](request["tolerance"])
            reply["seconds"] = time.perf_counter() - start - watch.seconds_spent_checking()
            if problem.about.task == "targets":
                reply["seconds"] *= problem.about.classes / len(coefficients)
            coefficients.astype("<f8").tofile(request["output"])
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    serve(*sys.argv[1:])
