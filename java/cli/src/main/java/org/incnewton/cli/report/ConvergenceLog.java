package org.incnewton.cli.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.incnewton.Progress;

/** The steps of a fit that a solver reported, thinned evenly if they are very many. */
public final class ConvergenceLog implements Consumer<Progress> {
  private static final int MOST_STEPS = 400;

  private final List<Progress> steps = new ArrayList<>();
  private final List<List<Progress>> earlier = new ArrayList<>();
  private boolean keepsEarlier;
  private long seen;
  private long stride = 1;

  /** For a path, of which any fit may be the one that is shown. Otherwise the latest is. */
  public void keepEveryFit() {
    keepsEarlier = true;
  }

  /** The last entry is always the latest step, and stays only if it is on the stride. */
  @Override
  public void accept(Progress step) {
    if (!steps.isEmpty()) {
      Progress last = steps.get(steps.size() - 1);
      if (step.passes() < last.passes() || step.fraction() < last.fraction()) {
        if (keepsEarlier) {
          earlier.add(List.copyOf(steps));
        }
        steps.clear();
        seen = 0;
        stride = 1;
      } else if ((seen - 1) % stride != 0) {
        steps.remove(steps.size() - 1);
      }
    }
    if (steps.size() == MOST_STEPS) {
      for (int k = MOST_STEPS - 1; k > 0; k -= 2) {
        steps.remove(k);
      }
      stride *= 2;
    }
    steps.add(step);
    seen++;
  }

  /** Those of the fit that ended nearest to this objective. */
  List<Progress> steps(double objective) {
    List<Progress> nearest = steps;
    for (List<Progress> fit : earlier) {
      nearest = distance(fit, objective) < distance(nearest, objective) ? fit : nearest;
    }
    return nearest;
  }

  private static double distance(List<Progress> fit, double objective) {
    return Math.abs(fit.get(fit.size() - 1).objective() - objective);
  }
}
