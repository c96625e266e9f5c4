"""What needs a process of its own: starting Java, its heap, signals, terminals and forks."""

import os
import pty
import signal
import subprocess
import sys
import termios
import textwrap
from pathlib import Path

import pytest

TINY = "incnewton.GlmRegressor().fit([[0.0], [1], [2]], [1, 3, 5])"

# The paper's iteration gains too slowly to end, and each of its cycles is short.
ENDLESS = """
import numpy as np
X = np.random.default_rng(0).normal(size=(500, 5))
endless = incnewton.GlmClassifier(method="in", cycles=10**9, tol=1e-300, block_size=1)
"""


def command(script):
    return [sys.executable, "-c", "import incnewton\n" + textwrap.dedent(script)]


def output(script, **variables):
    done = subprocess.run(
        command(script),
        capture_output=True,
        text=True,
        timeout=120,
        env=os.environ | variables,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_java_starts_late_and_quietly_and_its_heap_can_be_limited():
    printed = output(f"""
        import jpype, numpy as np
        incnewton.set_heap_limit("64m")
        model = incnewton.GlmClassifier(l2=1)
        print(jpype.isJVMStarted())
        for rows, columns in ((100_000, 200), (2000, 2000)):
            try:
                model.fit(np.broadcast_to(1.0, (rows, columns)), np.arange(rows) % 1000)
            except MemoryError as error:
                print(error)
        print({TINY}.summary_.backend)
        try:
            incnewton.set_heap_limit("1g")
        except RuntimeError as error:
            print(error)
    """).splitlines()
    assert printed[0] == "False"
    assert all("set_heap_limit('1g')" in line and "Xmx" not in line for line in printed[1:3])
    assert printed[3] == "cpu-simd"
    assert "already started" in printed[4]


def test_a_limit_that_java_would_die_of_is_refused():
    import incnewton

    for size in ("8", "1m", "8 GB", 8):
        with pytest.raises(ValueError, match="like '512m'"):
            incnewton.set_heap_limit(size)


def test_a_forked_child_gets_an_error_and_exits():
    printed = output(f"""
        import gc, os, sys, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        model = {TINY}
        if os.fork() == 0:
            for attempt in (lambda: {TINY}, lambda: model.predict([[1.0]])):
                try:
                    attempt()
                except RuntimeError as error:
                    print(error)
            ballast = [bytes([1]) * 10**8 for _ in range(3)]
            del model
            gc.collect()
            sys.exit(0)
        print(os.wait()[1], round(model.predict([[3.0]])[0], 6))
    """).splitlines()
    assert ["'spawn'" in line for line in printed[:2]] == [True, True]
    assert printed[2] == "0 7.0"


def test_a_process_ends_cleanly_after_a_first_fit_on_another_thread():
    printed = output(f"""
        from concurrent.futures import ThreadPoolExecutor
        with ThreadPoolExecutor(2) as pool:
            print([round(float(b), 6) for b in pool.map(lambda _: {TINY}.coef_[0], range(2))])
    """)
    assert printed == "[2.0, 2.0]\n"


def test_a_jvm_that_is_running_is_used():
    printed = output(f"""
        import jpype
        from incnewton._home import home
        jpype.startJVM(jvmpath=next(home().glob("runtime/*/server/*jvm.*")))
        model = {TINY}
        print(round(model.coef_[0], 6), model.summary_.backend, incnewton.devices()[1])
    """)
    assert printed.startswith("2.0 cpu-simd cuda")
    assert "incnewton-cuda" not in printed


def test_the_environments_own_cuda_libraries_fit_save_and_predict(tmp_path, renewals_file):
    emulator = Path(
        os.environ.get("EMULATOR_LIBRARIES") or built_emulator(renewals_file.parents[1])
    )
    # Only the driver is where the system's loader looks. The rest lie as NVIDIA's wheels do.
    driver, libraries = tmp_path / "driver", tmp_path / "site/nvidia/emulator/lib"
    for library in emulator.iterdir():
        folder = driver if library.name.startswith("libcuda.") else libraries
        folder.mkdir(parents=True, exist_ok=True)
        (folder / library.name).symlink_to(library)
    printed = output(
        f"""
        import pandas, sys
        sys.path.append({str(tmp_path / "site")!r})
        table, file = pandas.read_csv({str(renewals_file)!r}), {str(tmp_path / "model.json")!r}
        model = incnewton.GlmClassifier(formula="renewed ~ .", backend="cuda").fit(table)
        model.save(file)
        print(model.summary_.backend, f"{{model.summary_.objective:.6f}}")
        print(incnewton.load(file).predict(table)[0])
        """,
        LD_LIBRARY_PATH=str(driver),
    )
    # The least negative log-likelihood is from Newton's method in NumPy.
    assert printed == "cuda 289.627180\nyes\n"


def built_emulator(root):
    return subprocess.check_output(root / "native-build/build-emulator", text=True).strip()


def test_a_long_fit_shows_progress_in_a_terminal_and_ctrl_c_stops_it():
    script = f"""{ENDLESS}
try:
    endless.fit(X, np.arange(500) % 2)
except KeyboardInterrupt:
    print("stopped", hasattr(endless, "coef_"), round({TINY}.coef_[0], 6))
"""
    terminal, its_end = pty.openpty()
    termios.tcsetwinsize(its_end, (24, 80))
    with subprocess.Popen(
        command(script),
        stdout=subprocess.PIPE,
        stderr=its_end,
        text=True,
        # A shell starts background jobs with this signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        os.close(its_end)
        try:
            shown = b""
            while b"fitting" not in shown:
                shown += os.read(terminal, 1000)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "stopped False 2.0\n"
        finally:
            child.kill()
            os.close(terminal)
