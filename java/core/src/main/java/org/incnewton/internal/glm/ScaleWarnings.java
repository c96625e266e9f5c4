package org.incnewton.internal.glm;

import java.util.Optional;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.Noise;
import org.incnewton.internal.family.Huber;
import org.incnewton.internal.penalty.PenaltySpec;

/** Settings that are in the data's own units, and may not suit them. */
public record ScaleWarnings(GlmTask task) {
  /** Columns whose sizes differ by more than this feel one penalty very differently. */
  private static final double WIDE_SPREAD = 500;

  /** For a Huber fit whose δ is absurd for the noise that it leaves. */
  public Optional<String> ofDelta(double[] point) {
    if (!(task.spec().loss().family() instanceof Huber huber)) {
      return Optional.empty();
    }
    LabelledRows held = task.rows().sample();
    Noise noise = noiseOf(held.spread(Noise.ROUGH_ROWS), point);
    // Only the largest residual of all shows that no row is an outlier.
    noise = noise.isDwarfedBy(huber.delta()) ? noiseOf(held, point) : noise;
    return noise.warning(huber.delta(), "delta is", "withEstimatedParameter(true)");
  }

  /** Whether it is a Huber fit with too few rows within δ to measure its curvature. */
  public boolean hasOnlyOutliers(double[] point) {
    return task.spec().loss().family() instanceof Huber huber
        && noiseOf(task.rows().sample().spread(Noise.ROUGH_ROWS), point).dwarfs(huber.delta());
  }

  private static Noise noiseOf(LabelledRows rows, double[] point) {
    double[] means = new double[rows.rows()];
    new LinearPredictor(rows, point).fill(0, means.length, new double[][] {means});
    return Huber.noise(rows, means);
  }

  /** For a penalty that is to be chosen for columns in very different units. */
  public Optional<String> ofColumns() {
    PenaltySpec penalty = task.spec().penalty();
    double[] scales = task.columns().scaling().scales();
    int small = -1;
    int large = -1;
    for (int j = 0; j < scales.length; j++) {
      if (!task.columns().redundant()[j]) {
        small = small < 0 || scales[j] > scales[small] ? j : small;
        large = large < 0 || scales[j] < scales[large] ? j : large;
      }
    }
    if (penalty.standardized()
        || !penalty.factors().isEmpty()
        || small < 0
        || scales[small] < WIDE_SPREAD * scales[large]) {
      return Optional.empty();
    }
    return Optional.of(
        "the column \""
            + task.columnName(large)
            + "\" varies about "
            + (long) (scales[small] / scales[large])
            + " times as much as \""
            + task.columnName(small)
            + "\", so the penalty falls far harder on the second; withStandardize(true) treats them alike");
  }
}
