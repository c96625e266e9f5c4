package org.incnewton.internal.lasso;

import java.util.Arrays;
import org.incnewton.internal.columns.KnownGradients;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.vector.Layout;

/** Proves that columns outside a working set stay at 0, mostly from {@link KnownGradients}. */
final class SlopeScreen {
  /** The columns that are estimated and then tested while they lie in the first-level cache. */
  private static final int BLOCK = 512;

  private final KnownGradients known;
  private final Layout layout;
  private final SteepSlopes steep;

  SlopeScreen(GlmObjective whole, SteepSlopes steep) {
    this.steep = steep;
    known = new KnownGradients(whole);
    layout = whole.layout();
  }

  /** Keeps what a pass found at the end of this set's fit. */
  void learn(UpdatedSet set) {
    known.learn(set.columns, set.slopes, steep.gradient);
  }

  /**
   * Overwrites the gradient with estimates, which are exact wherever a slope may exceed its l1.
   * Returns false, and leaves it undefined, if a pass would be cheaper.
   */
  boolean estimate(UpdatedSet set, Penalty penalty) {
    if (known.isEmpty()) {
      return false;
    }
    steep.begin(penalty.l1(), set.dualDistance());
    int[] doubtful = {};
    for (int k = 0; k < layout.outputs(); k++) {
      doubtful = estimate(k, set, penalty.l1(), doubtful);
    }
    return known.readExactly(
        set.columns, set.coordinates().length, doubtful, set.slopes, steep.gradient);
  }

  /** Writes one output's estimates into the gradient, and adds to the coordinates in doubt. */
  private int[] estimate(int output, UpdatedSet set, double l1, int[] earlier) {
    KnownGradients.Estimate estimate = known.estimate(output, set.slopes[output]);
    double doubt = estimate.error() + set.dualDistance();
    double[] norms = known.norms();
    int first = layout.coordinate(output, 0);
    int start = steep.count();
    for (int from = 0; from < norms.length; from += BLOCK) {
      int to = Math.min(norms.length, from + BLOCK);
      known.combine(estimate, first + from, first + to, steep.gradient);
      steep.scan(first, from, to, norms, doubt, l1);
    }
    int[] doubtful = Arrays.copyOf(earlier, earlier.length + steep.count() - start);
    int count = earlier.length;
    for (int i = start; i < steep.count(); i++) {
      int at = steep.get(i);
      doubtful[count] = at;
      double most = Math.abs(steep.gradient[at]) + doubt * norms[at - first];
      count += most <= l1 * steep.thresholds[at - first] ? 0 : 1;
    }
    return Arrays.copyOf(doubtful, count);
  }
}
