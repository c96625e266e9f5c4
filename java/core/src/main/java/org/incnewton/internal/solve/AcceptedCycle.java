package org.incnewton.internal.solve;

import java.util.Arrays;
import java.util.List;
import org.incnewton.Cycle;
import org.incnewton.internal.checkpoint.SavedState;

/** One line of the incremental method's trace. */
record AcceptedCycle(
    int number,
    double step,
    double stepBound,
    double normalizedStep,
    int rejections,
    double objective,
    double gradientError)
    implements Cycle {

  static void save(SavedState state, List<Cycle> trace) {
    state.putRows("trace", trace.stream().map(AcceptedCycle::toRow).toArray(double[][]::new));
  }

  static List<Cycle> restore(SavedState state) {
    return Arrays.stream(state.getRows("trace", 6)).map(AcceptedCycle::fromRow).toList();
  }

  private static double[] toRow(Cycle c) {
    return new double[] {
      c.number(), c.step(), c.stepBound(), c.rejections(), c.objective(), c.gradientError()
    };
  }

  private static Cycle fromRow(double[] row) {
    return new AcceptedCycle(
        (int) row[0], row[1], row[2], row[1] / row[0], (int) row[3], row[4], row[5]);
  }
}
