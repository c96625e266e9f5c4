package org.incnewton.tests.backends;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.DeviceException;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.PenaltyPath;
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

  /** A fit that is quicker than this runs again, now with its kernels compiled and the JVM warm. */
  private static final double REPEATED_BELOW_SECONDS = 20;

  private enum Problem {
    PROBE(Family.multinomial(), FullSize.PROBE.rows, 1024, 1000, null),
    WIDE(Family.binomial(), 500_000, 2000, 1, null),
    TALL(Family.poisson(), 10_000_000, 100, 1, null),
    LASSO_PATH(Family.binomial(), 1000, 30_000, 1, glm -> PenaltyPath.of(glm.withL1(1))),
    PROBE_PATH(
        Family.multinomial(),
        FullSize.PROBE.rows,
        1024,
        1000,
        glm -> PenaltyPath.of(glm.withL2(1)).withMultiples(512, 256, 128, 64, 32, 16, 8, 4, 2, 1));

    final Family family;
    final int rows;
    final int columns;
    final int outputs;

    /** Null for one fit with l2 = 1. */
    private final Function<Glm, PenaltyPath> path;

    Problem(Family family, int rows, int columns, int outputs, Function<Glm, PenaltyPath> path) {
      this.family = family;
      this.rows = rows;
      this.columns = columns;
      this.outputs = outputs;
      this.path = path;
    }
  }

  private record Timing(double seconds, Summary last) {
    boolean converged() {
      return last.status() == Status.CONVERGED;
    }
  }

  private final Problem problem;
  private final boolean tiny;
  private final int gpu;
  private final int outputs;

  /** The seconds after which a rival is cut off. The GPU's own fit has four times as long. */
  private final double limit;

  private final GeneratedRows rows;
  private final Dataset data;

  private GpuBenchmark(Problem problem, String size, int gpu) {
    this.problem = problem;
    this.gpu = gpu;
    tiny = size.equals("tiny");
    limit = size.equals("full") ? 180 : 25;
    int columns = tiny ? 12 : problem.columns;
    outputs = tiny ? Math.min(5, problem.outputs) : problem.outputs;
    // The rows may take a quarter of the heap, which leaves room for the CPU's fit.
    long room = Runtime.getRuntime().maxMemory() / 4 / (Float.BYTES * (columns + 16L));
    int count = (int) Math.min(tiny ? 200 : problem.rows, room);
    say(
        "%s: %,d rows, %,d columns, %s, %d outputs",
        problem, count, columns, problem.family, outputs);
    rows = GeneratedRows.of(problem.family, count, columns, outputs);
    data = Dataset.dense(rows.features(), rows.labels());
  }

  /** Takes tiny, quick or full; the GPU's number; Python; race.py; and the problems' names. */
  public static void main(String[] arguments) throws InterruptedException {
    boolean sound = true;
    for (String name : List.of(arguments).subList(4, arguments.length)) {
      sound &=
          new GpuBenchmark(Problem.valueOf(name), arguments[0], Integer.parseInt(arguments[1]))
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
        first.filter(timing -> timing.seconds < REPEATED_BELOW_SECONDS).isPresent()
            ? time("GPU, second fit", BackendChoice.CUDA, 4 * limit)
            : first;
    if (found.filter(Timing::converged).isEmpty()) {
      return false;
    }
    Timing ours = found.get();
    if (problem.path == null) {
      racePyTorch(python, script, ours.last.objective());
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
    Glm glm =
        Glm.of(problem.family)
            .withSolver(backend == BackendChoice.CPU ? solver : solver.withDevice(gpu));
    if (problem.path == null) {
      return glm.withL2(1).fit(data).summary();
    }
    PenaltyPath path = problem.path.apply(glm);
    List<GlmFit> fits = (tiny ? path.withMultiples(9, 3) : path).fit(data);
    return fits.get(fits.size() - 1).summary();
  }

  private void racePyTorch(String python, String script, double optimum)
      throws InterruptedException {
    ProcessBuilder command =
        new ProcessBuilder(
                python,
                script,
                problem.family.toString(),
                String.valueOf(rows.labels().length),
                String.valueOf(rows.features()[0].length),
                String.valueOf(outputs),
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
