package org.incnewton.internal.cuda;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.incnewton.DeviceException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.cuda.driver.Card;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.CudaCurvature;
import org.incnewton.internal.cuda.rows.ColumnSurvey;
import org.incnewton.internal.cuda.rows.CudaCurveWorkspace;
import org.incnewton.internal.cuda.rows.CudaTargets;
import org.incnewton.internal.cuda.rows.CudaWorkspace;
import org.incnewton.internal.cuda.rows.FormulaSource;
import org.incnewton.internal.cuda.rows.SplitDesign;
import org.incnewton.internal.cuda.sums.CheckedSumWorkspace;
import org.incnewton.internal.cuda.sums.CudaSparseAlgebra;
import org.incnewton.internal.cuda.sums.CudaSumWorkspace;
import org.incnewton.internal.cuda.vectors.CudaBlocks;
import org.incnewton.internal.cuda.vectors.DeviceVectors;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.selfcheck.ColumnCheck;
import org.incnewton.internal.selfcheck.CurveCheck;
import org.incnewton.internal.selfcheck.InverseFormsCheck;
import org.incnewton.internal.selfcheck.MatrixCheck;
import org.incnewton.internal.selfcheck.PassCheck;
import org.incnewton.internal.selfcheck.ScoresCheck;
import org.incnewton.internal.selfcheck.SparseCheck;
import org.incnewton.internal.selfcheck.SurveyCheck;
import org.incnewton.internal.selfcheck.TargetCheck;
import org.incnewton.internal.selfcheck.VectorCheck;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.DeviceFault;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ManyProducts;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowOrigin;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.spi.TargetProblem;
import org.incnewton.internal.spi.TargetWorkspace;
import org.incnewton.internal.spi.WorkRates;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.VectorSpace;

/**
 * The back end on one NVIDIA GPU or several. Only a generalised linear model uses more than one.
 * docs/gpu.md lists what stays on the host.
 */
public final class CudaBackend implements Backend {
  private static final double LAUNCH_SECONDS = 5e-6;
  private static final double HOST_ENTRY_SECONDS = 1e-8;
  private static final double PRODUCTS_SHARE_OF_PEAK = 0.8;

  private final DeviceGroup group;
  private final boolean checks;
  private final int threads;
  private final IdentityHashMap<Design, SplitDesign> kept = new IdentityHashMap<>();
  private boolean shared;

  /** With {@code checks}, kernels are held against the CPU before their first use. */
  public CudaBackend(DeviceGroup group, boolean checks) {
    this(group, checks, 1);
  }

  /** The same, with so many of the host's threads. */
  public CudaBackend(DeviceGroup group, boolean checks, int threads) {
    this.threads = threads;
    this.group = group;
    this.checks = checks;
  }

  public DeviceGroup group() {
    return group;
  }

  @Override
  public String name() {
    return "cuda";
  }

  @Override
  public List<Integer> devices() {
    return group.devices().stream().limit(shared ? group.size() : 1).map(Device::number).toList();
  }

  /**
   * From the first card's own figures. A sparse entry is read twice. It costs a 32-byte sector for
   * its coefficient, and one for its sum in each of a scatter's two runs. The products of many
   * classes read a row twice.
   */
  @Override
  public WorkRates rates() {
    Card card = group.first().card();
    double entriesPerSecond = card.speed().bandwidth() / Double.BYTES;
    double flops =
        Math.max(1, PRODUCTS_SHARE_OF_PEAK * card.peak(Precision.FLOAT32) / entriesPerSecond);
    double doubleCost = Math.max(2, card.doubleRatio());
    double perFlop = doubleCost / flops;
    return new WorkRates(
        flops,
        doubleCost,
        4 * perFlop,
        15,
        8,
        4 + 60 * perFlop,
        LAUNCH_SECONDS * entriesPerSecond,
        HOST_ENTRY_SECONDS * entriesPerSecond,
        group.size(),
        2);
  }

  /** That of the smallest card, since each needs room for the matrix that its rows add to. */
  @Override
  public long memory() {
    return group.devices().stream()
        .mapToLong(device -> device.memory().capacity())
        .min()
        .orElseThrow();
  }

  @Override
  public Optional<String> shortage() {
    return group.devices().stream()
        .filter(device -> device.memory().wasShort())
        .findFirst()
        .map(
            device ->
                "GPU "
                    + device.number()
                    + " has too little memory to hold its rows, so they cross in batches at every"
                    + " pass; the answer is the same, but more memory or more GPUs would be faster");
  }

  @Override
  public void keep(Design rows) {
    kept.computeIfAbsent(rows, design -> new SplitDesign(group.devices(), design, true));
  }

  /** The copy that is kept, or else one for a single problem. */
  private SplitDesign split(Design rows) {
    SplitDesign known = kept.get(rows);
    return known != null ? known : new SplitDesign(group.devices(), rows, false);
  }

  @Override
  public void freeAllButKept() {
    group.freeAllButKept();
    shared = false;
  }

  /** Rows that have no room are surveyed on the host, which reads them faster than they cross. */
  @Override
  public ColumnSums moments(Design rows) {
    keep(rows);
    SplitDesign whole = split(rows);
    KernelSource kind = ColumnSurvey.kernelsFor(whole);
    // They compile while the rows are uploaded.
    group.devices().forEach(device -> device.kernels(kind));
    if (rows.columns() == 0 || group.map(whole::isHeldOn).contains(false)) {
      try (CpuBackend cpu = CpuBackend.open(threads)) {
        return cpu.moments(rows);
      }
    }
    checkEach(kind, alone -> SurveyCheck.run(alone::surveyOnce, rows));
    return ColumnSurvey.of(group, whole);
  }

  private ColumnSums surveyOnce(Design rows) {
    return ColumnSurvey.of(group, split(rows));
  }

  private void checkEach(Object kind, Consumer<CudaBackend> check) {
    if (checks) {
      group.devices().forEach(device -> check(device, kind, check));
    }
  }

  @Override
  public DesignWorkspace open(GlmProblem problem) {
    return open(problem, split(problem.design()), null);
  }

  @Override
  public DesignWorkspace open(GlmProblem problem, RowOrigin origin) {
    keep(origin.whole());
    return open(problem, split(origin.whole()), origin.rows());
  }

  private CudaWorkspace open(GlmProblem problem, SplitDesign design, @Nullable int[] picked) {
    shared = true;
    CudaWorkspace workspace = new CudaWorkspace(group, problem, design, picked);
    if (checks) {
      List<Object> kind = CudaWorkspace.kindOf(problem, design);
      checkEach(kind, alone -> PassCheck.run(alone, problem));
      check(group.first(), VectorSpace.class, VectorCheck::run);
      workspace.beforeScores(
          () ->
              checkEach(
                  List.of(kind, ScoresCheck.class), alone -> ScoresCheck.run(alone, problem)));
      workspace.beforeProducts(
          () ->
              checkEach(
                  List.of(kind, DesignOperator.class),
                  alone -> PassCheck.products(alone, problem)));
      workspace.beforeColumns(
          () ->
              checkEach(
                  List.of(kind, ColumnCheck.class), alone -> ColumnCheck.run(alone, problem)));
      workspace.beforeInverseForms(
          () ->
              checkEach(
                  List.of(kind, InverseFormsCheck.class),
                  alone -> InverseFormsCheck.run(alone, problem)));
      if (group.size() > 1) {
        Backend together = new CudaBackend(group, false);
        group.first().checkOnce(List.of(kind, devices()), () -> PassCheck.run(together, problem));
      }
    }
    return workspace;
  }

  private static void check(Device device, Object kind, Consumer<? super CudaBackend> check) {
    try {
      device.checkOnce(
          kind, () -> check.accept(new CudaBackend(new DeviceGroup(List.of(device)), false)));
    } catch (DeviceException e) {
      throw DeviceFault.blame(device.number(), e);
    }
  }

  /** Java code stays on the host, on the caller's thread, and only its factor is on the GPU. */
  @Override
  public CurveWorkspace open(CurveProblem problem) {
    return problem.residuals() instanceof CurveProblem.Compiled compiled
        ? new CudaCurveWorkspace(
            group.first(), problem, compiled, point -> hasChecked(problem, compiled, point))
        : CpuBackend.open(1).open(problem);
  }

  /** Checks a curve's kernel if that is due, and returns false if the point does not serve. */
  private boolean hasChecked(CurveProblem problem, CurveProblem.Compiled curve, double[] point) {
    Object kind = FormulaSource.curve(curve.program(), problem.loss());
    if (!checks || group.first().hasPassed(kind)) {
      return true;
    }
    CurveCheck check = new CurveCheck(problem, curve, point);
    if (check.isTelling()) {
      check(group.first(), kind, check::run);
    }
    return check.isTelling();
  }

  /** Only formulas can become kernels. */
  @Override
  public Optional<SumWorkspace> open(SumProblem problem) {
    if (problem.parts().stream().anyMatch(part -> part.function() instanceof Components.Hosted)) {
      return Optional.empty();
    }
    Device device = group.first();
    return Optional.of(
        checks
            ? new CheckedSumWorkspace(device, problem, (kind, test) -> check(device, kind, test))
            : new CudaSumWorkspace(device, problem));
  }

  @Override
  public ManyProducts products(Design rows, int most) {
    return new PaddedProducts(this, rows, most);
  }

  @Override
  public Optional<TargetWorkspace> open(TargetProblem problem) {
    if (!CudaTargets.suit(problem)) {
      return Optional.empty();
    }
    GlmProblem classes = PaddedProducts.withClasses(problem.design(), problem.slots());
    SplitDesign design = split(problem.design());
    checkEach(
        List.of(CudaWorkspace.kindOf(classes, design), problem.loss()),
        alone -> TargetCheck.run(alone, problem));
    CudaWorkspace rows = open(classes, design, null);
    if (!CudaTargets.fit(group, rows)) {
      rows.close();
      return Optional.empty();
    }
    return Optional.of(new CudaTargets(group, rows, problem));
  }

  @Override
  public VectorSpace openVectors() {
    return new DeviceVectors(group.first());
  }

  @Override
  public SparseAlgebra openSparse() {
    if (checks) {
      check(group.first(), SparseAlgebra.class, SparseCheck::run);
    }
    return new CudaSparseAlgebra(group.first());
  }

  @Override
  public CudaCurvature curvature(int dimension, Precision precision) {
    if (checks) {
      check(group.first(), Curvature.class, MatrixCheck::run);
    }
    return new CudaCurvature(group.first(), dimension, precision);
  }

  @Override
  public CurvatureBlocks blocks(int count, int side, Precision precision) {
    if (checks && count > 1) {
      check(
          group.first(),
          List.of(side, precision),
          alone -> MatrixCheck.runOnBlocks(alone, side, precision));
    }
    return new CudaBlocks(
        group.first(),
        Stream.generate(() -> curvature(side, precision)).limit(count).toList(),
        precision);
  }

  @Override
  public void close() {
    group.close();
  }
}
