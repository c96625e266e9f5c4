package org.incnewton.internal.family;

import java.util.Optional;
import org.incnewton.internal.data.Checks;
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
