package org.incnewton.internal.rows;

import java.util.Objects;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;

/**
 * A {@link RowWorkspace} over blocks, whose every call is for all rows.
 *
 * <p>Curvature asked for after an evaluation would cost a second pass. So each evaluation first
 * tries its point on the sample, and gathers curvature as it goes if that has drifted enough to be
 * wanted. Where a Hessian is cheap beside a pass, the default method becomes Newton's.
 */
final class StreamedWorkspace implements RowWorkspace, OpenRows {
  /** The drift that makes curvature worth gathering, for each pass that it costs; and at most. */
  private static final double DRIFT_PER_PASS = 0.05;

  private static final double LARGE_DRIFT = 0.33;

  private final StreamedRows streamed;
  private final RowModel model;
  private final Backend device;
  private final KeptMatrices kept;
  private final Runnable extraPass;
  private final double[] point;
  private final double[] scratch;

  /** Null until some curvature is expected. */
  private @Nullable Gathering usual;

  private double driftWorthGathering;

  /** Null where the curvature is constant. */
  private @Nullable RowWorkspace sample;

  /** The point whose curvature the method holds. */
  private @Nullable double[] reference;

  private @Nullable PassSums latest;
  private @Nullable Gathering gathered;
  private boolean taken;
  private Drift drift = Drift.NONE;

  StreamedWorkspace(StreamedRows streamed, RowModel model, Backend device, Runnable extraPass) {
    this.streamed = streamed;
    this.model = model;
    this.device = device;
    kept = new KeptMatrices(device);
    this.extraPass = extraPass;
    point = new double[model.dimension()];
    scratch = new double[point.length];
  }

  @Override
  public RowWorkspace workspace() {
    return this;
  }

  @Override
  public void expect(Gathering wanted, double price) {
    usual = wanted;
    double samplingError = Math.sqrt(point.length / (wanted.termsPerRow() * rows())) / 2;
    driftWorthGathering =
        Math.min(LARGE_DRIFT, Math.max(samplingError, DRIFT_PER_PASS * (price - 1)));
    if (sample == null && !model.loss().isQuadratic()) {
      sample = device.open(model.on(streamed.sample()));
    }
  }

  private int rows() {
    return streamed.counts().rows();
  }

  @Override
  public int passesPerRefresh() {
    return 1;
  }

  @Override
  public boolean holdsCurvature() {
    return gathered != null && !taken;
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] coefficients, double[] gradient) {
    return evaluate(coefficients, gradient, false);
  }

  @Override
  public Evaluation evaluateCompensated(double[] coefficients, double[] gradient) {
    return evaluate(coefficients, gradient, true);
  }

  private Evaluation evaluate(double[] coefficients, double[] gradient, boolean compensated) {
    System.arraycopy(coefficients, 0, point, 0, point.length);
    drift = Drift.NONE;
    if (sample != null) {
      sample.evaluate(sampleRows(), point, scratch);
      drift = new Drift(sample.drift().mean(), Double.POSITIVE_INFINITY);
    }
    // A rough preconditioner gains more from the corrections that a refresh would discard.
    boolean follows = sample != null && usual != null && usual.isWhole();
    boolean gathers = reference == null || (follows && drift.mean() >= driftWorthGathering);
    boolean measures = follows && !gathers;
    PassSums sums = pass(compensated, gathers ? usual : null, measures ? reference : null);
    drift = measures ? sums.drift() : drift;
    System.arraycopy(sums.gradient, 0, gradient, 0, gradient.length);
    return sums.evaluation;
  }

  private PassSums pass(
      boolean compensated, @Nullable Gathering gathering, @Nullable double[] driftFrom) {
    latest = null;
    kept.close();
    StreamedPass pass =
        new StreamedPass(model, point.clone(), compensated, gathering, driftFrom, kept);
    PassSums sums = streamed.source().run(pass, device);
    if (Math.min(sums.rows, Integer.MAX_VALUE) != rows()) {
      throw new InvalidInputException(
          "the blocks changed during the fit: " + rows() + " rows became " + sums.rows);
    }
    latest = sums;
    gathered = gathering;
    taken = false;
    return sums;
  }

  /** The curvature at the last point, from a further pass if the last did not gather it. */
  private PassSums take(Gathering wanted) {
    if (gathered == null || !gathered.covers(wanted)) {
      extraPass.run();
      pass(false, wanted, null);
    }
    if (!taken && sample != null) {
      sample.accumulateDiagonal(sampleRows(), scratch);
    }
    taken = true;
    reference = point.clone();
    drift = Drift.NONE;
    return Objects.requireNonNull(latest);
  }

  private RowRange sampleRows() {
    return RowRange.all(streamed.sample().rows());
  }

  @Override
  public void accumulate(RowRange rows, ImportanceSampling sampling, Curvature hessian) {
    Gathering single = new Gathering(Gathering.Kind.FLOAT32, sampling.budget() / rows());
    boolean singleServes = usual != null && usual.kind() == Gathering.Kind.FLOAT32;
    Gathering wanted =
        singleServes ? single : new Gathering(Gathering.Kind.FLOAT64, single.termsPerRow());
    kept.addHessian(take(wanted), 0, hessian);
  }

  @Override
  public void accumulateClass(
      RowRange rows, ImportanceSampling sampling, int output, Curvature hessian) {
    Gathering wanted = new Gathering(Gathering.Kind.CLASS_BLOCKS, sampling.budget() / rows());
    kept.addHessian(take(wanted), output, hessian);
  }

  @Override
  public void accumulateDiagonal(RowRange rows, double[] diagonal) {
    PassSums.add(take(Gathering.exact(Gathering.Kind.DIAGONAL)).diagonal, diagonal);
  }

  @Override
  public void updateFactor(RowRange rows, Curvature hessian) {
    kept.addFactor(take(Gathering.exact(Gathering.Kind.FACTOR)), hessian);
  }

  @Override
  public Drift drift() {
    return drift;
  }

  @Override
  public void close() {
    kept.close();
    if (sample != null) {
      sample.close();
    }
  }
}
