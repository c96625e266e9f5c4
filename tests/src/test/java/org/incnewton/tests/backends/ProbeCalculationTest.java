package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Session;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.cuda.CudaBackend;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.fit.FitPlan;
import org.incnewton.internal.fit.GlmSolver;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.HeapCheck;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.penalty.PenaltySpec;
import org.incnewton.internal.proof.DualProof;
import org.incnewton.internal.proof.ProofSample;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Step;
import org.incnewton.internal.spi.WorkRates;
import org.incnewton.internal.vector.Vector;
import org.incnewton.io.DataReader;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The calculation of docs/gpu.md: the probe with ten penalties on an H100. The counts come from the
 * same path on {@code intents}, and the host's seconds from its own steps at full size beside a dry
 * emulator. Those are recorded, and {@code -Dincnewton.measure=true} measures them again.
 */
@Slow
@Tag(Gpu.TAG)
class ProbeCalculationTest {
  private static final int PENALTIES = 10;
  private static final double ROWS = FullSize.PROBE.rows;
  private static final double WIDTH = FullSize.PROBE.columns + 1;
  private static final double CLASSES = FullSize.PROBE.outputs;

  /** Four fifths of an H100 SXM's peaks: 67 TFLOP/s in float32 and in float64, and 3.35 TB/s. */
  private static final double FLOPS = 0.8 * 67e12;

  private static final double TF32_FLOPS = 7 * FLOPS;
  private static final double BANDWIDTH = 0.8 * 3.35e12;

  /** Factors and solves of small blocks are far from the peaks. */
  private static final double BLOCK_SHARE = 0.1;

  private static final double LAUNCH = 5e-6;
  private static final double BUS = 25e9;
  private static final double START = 1.5;

  /** A refresh takes at most this many terms for each unknown, and six launches for each class. */
  private static final double TERMS = 20;

  private static final GlmSpec RIDGE =
      new GlmSpec(Problems.MULTINOMIAL, PenaltySpec.NONE.withStrengths(0, 1), true);

  private static final Map<String, Double> RECORDED_HOST_SECONDS =
      Map.of(
          "upload", 0.374, "survey", 0.0, "hessians", 0.093, "proof", 0.178, "iterations", 0.034);

  private double total;
  private boolean tf32;
  private int tf32Passes;

  @BeforeEach
  void begin() {
    Emulator.begin();
    Emulator.set("multiprocessors", 132);
    Emulator.set("capability", 90);
    Emulator.set("memory", 80_000_000_000L);
    Emulator.set("dry", 1);
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  @Test
  void theProbeTakesAtMostHalfAMinute() throws IOException {
    List<Summary> fits = pathOfIntents();
    double passes = fits.stream().mapToInt(fit -> (int) fit.passes()).sum();
    double refreshes = fits.stream().mapToInt(Summary::refreshes).sum();
    // Each sum of a proof takes four rows for each of the 150 classes, of the 15,000.
    double sums = fits.stream().mapToDouble(fit -> Math.rint(fit.passes() % 1 / 0.04)).sum();
    Map<String, Double> host =
        Boolean.getBoolean("incnewton.measure") ? hostSeconds() : RECORDED_HOST_SECONDS;

    // A pass reads the rows twice and a margin about eight times, and keeps its probability.
    double flops = 4 * ROWS * WIDTH * CLASSES;
    double reading = ROWS * (8 * WIDTH + 52 * CLASSES) / BANDWIDTH;
    double solve = 4 * CLASSES * WIDTH * WIDTH / (BLOCK_SHARE * BANDWIDTH);
    double products = 2 * TERMS * CLASSES * Math.pow(WIDTH, 3) / TF32_FLOPS;
    double factors = CLASSES * Math.pow(WIDTH, 3) / 3 / (BLOCK_SHARE * FLOPS);
    // Choosing a class's rows reads a 32-byte sector of each row three times.
    double choosing = CLASSES * (96 * ROWS / BANDWIDTH + 6 * LAUNCH);
    double sample = 4 * CLASSES * (4 * CLASSES * WIDTH / FLOPS + 24 * CLASSES / BUS);
    line("Starting CUDA, and the self-check", 1, START, 0);
    line("Upload and survey", 1, 4 * ROWS * WIDTH / BUS, host.get("upload") + host.get("survey"));
    line("Passes in TF32, each with a solve", tf32Passes, flops / TF32_FLOPS + reading + solve, 0);
    line(
        "Other passes, each with a solve", passes - tf32Passes, flops / FLOPS + reading + solve, 0);
    line("Refreshes", refreshes, products + factors + choosing, host.get("hessians"));
    line("The proofs' sums", sums, sample, host.get("proof") / 2);
    line("The rest of each fit", PENALTIES, 0, host.get("iterations"));
    System.out.printf(Locale.ROOT, "| In all | | | | %.1f |%n", total);
    assertThat(total).isLessThanOrEqualTo(30);
  }

  private void line(String step, double count, double device, double host) {
    total += count * (device + host);
    System.out.printf(
        Locale.ROOT,
        "| %s | %.0f | %.3f | %.3f | %.1f |%n",
        step,
        count,
        device,
        host,
        count * (device + host));
  }

  /** The CPU does the arithmetic, by the plan that the GPU's costs lead to. */
  private List<Summary> pathOfIntents() throws IOException {
    Dataset data =
        DataReader.create()
            .withLabels(Shared.path("data/wide/intents-labels.npy"))
            .read(Shared.path("data/wide/intents.npy"))
            .dataset();
    SolverSettings settings =
        SolverSettings.defaults().edit(draft -> draft.backend = BackendChoice.CPU);
    GlmTask task = GlmTask.of(LabelledRows.of(data), RIDGE, settings, HeapCheck.ONE_FIT);
    Monitor monitor = new Monitor(settings);
    List<Summary> fits = new ArrayList<>();
    try (Backend gpu = Gpu.open();
        Backend cpu = CpuBackend.open(settings.threads())) {
      Backend planned =
          replacing(
              Backend.class,
              cpu,
              Map.of(
                  "rates",
                  none -> inProportion(gpu.rates(), data),
                  "devices",
                  none -> gpu.devices(),
                  "open",
                  arguments -> countingTf32(cpu.open((GlmProblem) arguments[0]))));
      try (GlmSolver solver = solver(task, PENALTIES, planned, monitor)) {
        for (int k = 0; k < PENALTIES; k++) {
          monitor.restart();
          double l2 = 100 * Math.pow(1e-4, k / (PENALTIES - 1.0));
          fits.add(solver.solve(l2, settings.tolerance()).summary());
        }
      }
    }
    assertThat(fits)
        .allMatch(fit -> fit.status() == Status.CONVERGED && fit.plan().contains("each class"));
    return fits;
  }

  /** It accepts TF32 and counts those passes, which the CPU then makes in float32. */
  private DesignWorkspace countingTf32(DesignWorkspace rows) {
    return replacing(
        DesignWorkspace.class,
        rows,
        Map.of(
            "allowTf32",
            arguments -> tf32 = (Boolean) arguments[0],
            "evaluate",
            arguments -> {
              tf32Passes += tf32 ? 1 : 0;
              RowRange range = (RowRange) arguments[0];
              return arguments[1] instanceof Vector point
                  ? rows.evaluate(range, point, (Vector) arguments[2])
                  : rows.evaluate(range, (double[]) arguments[1], (double[]) arguments[2]);
            }));
  }

  /**
   * A pass over {@code intents} is so short that waits would decide its plan. These rates make them
   * as small beside its pass as they are beside the probe's.
   */
  private static WorkRates inProportion(WorkRates rates, Dataset data) {
    double rows = data.rows() / ROWS;
    double unknowns = FullSize.INTENTS.outputs * (data.columns() + 1) / (CLASSES * WIDTH);
    return new WorkRates(
        rates.flops(),
        rates.doubleCost(),
        rates.denseClass(),
        rates.sparseEntry(),
        rates.sparseUpdate(),
        rates.rowOverhead(),
        rates.latency() * rows * unknowns,
        rates.hostEntry() * rows,
        rates.devices(),
        rates.triangleSize());
  }

  private static GlmSolver solver(GlmTask task, int fits, Backend backend, Monitor monitor) {
    return new GlmSolver(
        task,
        FitPlan.of(task, monitor.settings(), fits),
        new Backends.Choice(backend, "", Optional.empty()),
        monitor,
        task.nullStart(),
        true);
  }

  /** An object that answers some methods, by name, from their arguments. */
  private static <T> T replacing(
      Class<T> type, T object, Map<String, Function<Object[], Object>> answers) {
    InvocationHandler handler =
        (proxy, method, arguments) ->
            answers.containsKey(method.getName())
                ? answers.get(method.getName()).apply(arguments)
                : method.invoke(object, arguments);
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  /** Of one upload, and then of one refresh, one proof of two sums, and the rest of one fit. */
  private static Map<String, Double> hostSeconds() {
    SolverSettings settings =
        SolverSettings.defaults()
            .edit(
                draft -> {
                  draft.backend = BackendChoice.CPU;
                  draft.cancellation = () -> Emulator.get("flops.gemm") > 0;
                });
    LabelledRows rows = probe();
    GlmTask task = GlmTask.of(rows, RIDGE, settings, HeapCheck.ONE_FIT);
    try (CudaBackend gpu = Gpu.open()) {
      gpu.group().shareThreads(settings.threads());
      Map<String, Double> once;
      try (Session session = Session.open()) {
        Step.SURVEY.run(() -> gpu.moments(rows.design()));
        once = session.seconds();
      }
      // Nine fits in ten find the code compiled.
      fit(task, settings, gpu);
      Map<String, Double> seconds = new HashMap<>(fit(task, settings, gpu));
      List.of("upload", "survey").forEach(step -> seconds.put(step, once.get(step)));
      return seconds;
    }
  }

  /** Nothing is calculated, so the fit is cancelled after its first passes and refresh. */
  private static Map<String, Double> fit(GlmTask task, SolverSettings settings, Backend gpu) {
    Emulator.set("flops.gemm", 0);
    int dimension = task.model().dimension();
    // A dry device cannot count the rows that it samples. The calculation has those launches.
    Function<Object[], Object> open =
        arguments ->
            replacing(
                DesignWorkspace.class,
                gpu.open((GlmProblem) arguments[0]),
                Map.of("accumulateClasses", unused -> 0));
    Monitor monitor = new Monitor(settings);
    try (Session session = Session.open()) {
      try (GlmSolver solver =
          solver(task, 1, replacing(Backend.class, gpu, Map.of("open", open)), monitor)) {
        assertThat(Step.ITERATIONS.time(() -> solver.solve(1, 1e-10)).summary().refreshes())
            .isOne();
      }
      try (GlmObjective objective = new GlmObjective(task, gpu, monitor)) {
        double[] gradient = new double[dimension];
        Arrays.fill(gradient, 1e-9);
        Step.PROOF.run(
            () ->
                new DualProof(
                        new ProofSample(objective),
                        new double[dimension],
                        gradient,
                        ROWS,
                        new ScaledLoss(objective).penalty(objective.penalty()),
                        new GapProof.Request(1, 1e30, false, false))
                    .attempt());
      }
      return session.seconds();
    }
  }

  /** Its distinct rows are far larger than any cache. */
  private static LabelledRows probe() {
    SplittableRandom random = new SplittableRandom(1);
    float[][] distinct = new float[1 << 17][FullSize.PROBE.columns];
    for (float[] row : distinct) {
      for (int j = 0; j < row.length; j++) {
        row[j] = random.nextFloat() - 0.5f;
      }
    }
    float[][] rows = new float[FullSize.PROBE.rows][];
    Arrays.setAll(rows, i -> distinct[i % distinct.length]);
    double[] labels = IntStream.range(0, rows.length).mapToDouble(i -> i % CLASSES).toArray();
    return LabelledRows.of(Dataset.dense(rows, labels));
  }
}
