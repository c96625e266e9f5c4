package org.incnewton.internal.family;

import java.util.Arrays;
import java.util.Optional;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.Noise;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/** Robust regression: r² / 2 where r = |y − η| ≤ δ, and δ(r − δ / 2) beyond. */
public record Huber(double delta) implements ResponseFamily, Loss {
  /**
   * Beyond δ the loss has no curvature, and a Hessian made of few rows is useless far from the
   * optimum. Those rows report this share of δ / |y − η| in its place.
   */
  public static final double TAIL_CURVATURE = 0.01;

  /** Within 5% of least squares' efficiency on normal noise of unit variance. */
  static final double USUAL_DELTA = 1.345;

  /** Residuals below this share of the predictions are their rounding. */
  private static final double ROUNDING = 1e-13;

  @Override
  public String name() {
    return "huber";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.ANY;
  }

  @Override
  public Optional<String> parameterName() {
    return Optional.of("delta");
  }

  @Override
  public double parameter() {
    return delta;
  }

  @Override
  public ResponseFamily withParameter(double value) {
    return new Huber(Checks.positive("delta", value));
  }

  @Override
  public boolean estimatesParameter() {
    return true;
  }

  /** As MASS's rlm does. Where most rows are fitted exactly there is no noise, and any δ serves. */
  @Override
  public double estimateParameter(LabelledRows rows, double[] means) {
    double deviation = noise(rows, means).deviation();
    return deviation > ROUNDING * Arrays.stream(means).map(Math::abs).max().orElse(0)
        ? USUAL_DELTA * deviation
        : delta;
  }

  /** Of some rows' residuals. */
  public static Noise noise(LabelledRows rows, double[] means) {
    double[] sizes = new double[means.length];
    double[] weights = new double[means.length];
    Arrays.setAll(sizes, row -> Math.abs(rows.labels()[row] - means[row]));
    Arrays.setAll(weights, rows::weight);
    return Noise.of(sizes, weights);
  }

  @Override
  public double largestCurvature(double label) {
    return 1;
  }

  @Override
  public double trueCurvature(double reported) {
    return reported < 1 ? 0 : 1;
  }

  @Override
  public void evaluate(LossBatch batch) {
    double[] margins = batch.margins[0];
    double[] slopes = batch.slopes[0];
    double[] curvatures = batch.curvatures[0];
    for (int i = 0; i < batch.count; i++) {
      double residual = margins[i] - batch.labels[i];
      double size = Math.abs(residual);
      boolean tail = size > delta;
      batch.values[i] = tail ? delta * (size - delta / 2) : residual * residual / 2;
      slopes[i] = tail ? Math.copySign(delta, residual) : residual;
      curvatures[i] = tail ? TAIL_CURVATURE * delta / size : 1;
    }
  }
}
