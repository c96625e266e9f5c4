package org.incnewton.tests.backends;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.incnewton.BackendChoice;
import org.incnewton.DeviceException;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.Status;
import org.incnewton.Summary;

/**
 * Times whole fits on a GPU, against PyTorch there and against our own CPU back end. It prints each
 * result as it comes, and fails if the GPU's fit does not converge or the CPU's disagrees with it.
 * native-build/gpu-check/run starts it.
 */
public final class GpuBenchmark {
  /** Each fit stops within a gap of 1e-10. */
  private static final double AGREEMENT = 1e-9;

  /**
   * A fit that is quicker than this runs again, now with its kernels compiled and the JVM warm. On
   * the emulator, whose times mean nothing, none does.
   */
  private static final double REPEATED_BELOW_SECONDS = 20;

  private record Timing(double seconds, Summary last) {
    boolean converged() {
      return last.status() == Status.CONVERGED;
    }
  }

  private final BenchmarkProblem.Prepared problem;
  private final boolean tiny;
  private final int gpu;

  /** The seconds after which a rival is cut off. The GPU's own fit has four times as long. */
  private final double limit;

  private GpuBenchmark(BenchmarkProblem kind, String size, int gpu) {
    this.gpu = gpu;
    tiny = size.equals("tiny");
    limit = size.equals("full") ? 180 : 25;
    problem = kind.prepare(tiny);
    say("%s: %s", kind, problem.description());
  }

  /** Takes tiny, quick or full; the GPU's number; Python; race.py; and the problems' names. */
  public static void main(String[] arguments) throws InterruptedException {
    boolean sound = true;
    for (String name : List.of(arguments).subList(4, arguments.length)) {
      sound &=
          new GpuBenchmark(
                  BenchmarkProblem.valueOf(name), arguments[0], Integer.parseInt(arguments[1]))
              .run(arguments[2], arguments[3]);
    }
    System.exit(sound ? 0 : 1);
  }

  private static void say(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }

  private boolean run(String python, String script) throws InterruptedException {
    Optional<Timing> first = time("GPU, first fit", BackendChoice.CUDA, 4 * limit);
    Optional<Timing> found =
        first.filter(timing -> !tiny && timing.seconds < REPEATED_BELOW_SECONDS).isPresent()
            ? time("GPU, second fit", BackendChoice.CUDA, 4 * limit)
            : first;
    if (found.filter(Timing::converged).isEmpty()) {
      return false;
    }
    Timing ours = found.get();
    if (problem.race() != null) {
      racePyTorch(problem.race(), python, script, ours.last.objective());
    }
    Optional<Timing> cpu = time("CPU", BackendChoice.CPU, limit).filter(Timing::converged);
    double difference =
        cpu.map(timing -> Math.abs(timing.last.objective() / ours.last.objective() - 1))
            .orElse(0.0);
    cpu.ifPresent(
        timing ->
            say(
                "  The CPU took %.2f times as long, and the objectives differ by %.1e",
                timing.seconds / ours.seconds, difference));
    try {
      say("  auto: %s", fit(BackendChoice.AUTO, 0).backendReason());
    } catch (InvalidInputException e) {
      say("  auto: %s", e.getMessage());
    }
    return difference <= AGREEMENT;
  }

  private Optional<Timing> time(String name, BackendChoice backend, double seconds) {
    long start = System.nanoTime();
    try {
      Summary last = fit(backend, seconds);
      Timing timing = new Timing((System.nanoTime() - start) / 1e9, last);
      say(
          "  %s: %.2f s, %s, %.1f passes, %d refreshes, objective %.13g; %s",
          name,
          timing.seconds,
          last.status() == Status.CANCELLED ? "cut off" : last.status(),
          last.passes(),
          last.refreshes(),
          last.objective(),
          last.plan());
      return Optional.of(timing);
    } catch (DeviceException | InvalidInputException | OutOfMemoryError e) {
      say("  %s: %s", name, e);
      return Optional.empty();
    }
  }

  private Summary fit(BackendChoice backend, double seconds) {
    long start = System.nanoTime();
    IncrementalNewton solver =
        IncrementalNewton.create()
            .withBackend(backend)
            .withCancellation(() -> System.nanoTime() - start > seconds * 1e9);
    return problem.fit().apply(backend == BackendChoice.CPU ? solver : solver.withDevice(gpu));
  }

  private void racePyTorch(BenchmarkProblem.Race race, String python, String script, double optimum)
      throws InterruptedException {
    GeneratedRows rows = race.rows();
    ProcessBuilder command =
        new ProcessBuilder(
                python,
                script,
                race.family().toString(),
                String.valueOf(rows.labels().length),
                String.valueOf(rows.features()[0].length),
                String.valueOf(race.outputs()),
                "--optimum=" + optimum,
                "--limit=" + limit,
                "--gpu=" + gpu)
            .inheritIO()
            .redirectInput(ProcessBuilder.Redirect.PIPE);
    // It would turn PyTorch's float32 into TF32, or forbid TF32.
    command.environment().remove("NVIDIA_TF32_OVERRIDE");
    Process process;
    try {
      process = command.start();
    } catch (IOException e) {
      say("  PyTorch: there is no %s; set PYTHON to a Python that has it", python);
      return;
    }
    // A step that runs out of time must leave nothing on the GPU.
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    try (OutputStream out = new BufferedOutputStream(process.getOutputStream(), 1 << 20)) {
      rows.writeTo(out);
    } catch (IOException e) {
      // It has ended, and has said why.
    }
    if (process.waitFor() != 0) {
      say("  PyTorch: it ended with status %d", process.exitValue());
    }
  }
}
