package org.incnewton;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.Supplier;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.fit.GlmResult;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.leverage.LeftOutRows;
import org.incnewton.internal.leverage.LeverageRules;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.path.PathSolver;

/** The score of each penalty of a path, with each row predicted by the fit without it. */
final class LeftOutScores {
  /** A few rows of high leverage are usual. They matter once they have this share of a deviance. */
  private static final double UNSAFE_SHARE = 0.05;

  private final GlmSpec spec;
  private final LabelledRows rows;
  private final double weight;
  private final Supplier<HeldOutTally> tallies;
  private final double nullIntercept;
  private HeldOut[] scores = new HeldOut[0];

  /** For each penalty, how many rows make its score unsafe. */
  private int[] unsafe = new int[0];

  LeftOutScores(GlmTask task, Supplier<HeldOutTally> tallies) {
    this.tallies = tallies;
    spec = task.spec();
    rows = task.response().decoded(task.rows().resident().orElseThrow());
    weight = task.rows().counts().weight();
    nullIntercept = task.nullStart()[0];
  }

  /** Scores these multiples of the task's penalty, and returns their fits. */
  List<GlmResult> walk(PathSolver solver, double[] multiples) {
    scores = new HeldOut[multiples.length];
    unsafe = new int[multiples.length];
    Arrays.fill(scores, HeldOut.UNKNOWN);
    return solver.path(
        multiples,
        (step, fit, found) -> {
          double[][] margins = margins(found);
          boolean converged = fit.summary().status() == Status.CONVERGED;
          scores[step] = tally(rows, margins).heldOut(solver.nonZeros(fit.point()), converged);
          unsafe[step] = countUnsafe(found, margins, scores[step].deviance().value());
        });
  }

  /** With their labels as the caller gave them. */
  LabelledRows rows() {
    return rows;
  }

  /** By row and output. Every penalty is scored on all the rows, so none may be left as NaN. */
  double[][] margins(LeftOutRows found) {
    double[][] margins = new double[rows.rows()][];
    for (int row = 0; row < margins.length; row++) {
      double margin = found.margins()[row];
      margins[row] =
          new double[] {Double.isNaN(margin) ? nullIntercept + rows.offset(row) : margin};
    }
    return margins;
  }

  private HeldOutTally tally(LabelledRows some, double[][] margins) {
    HeldOutTally tally = tallies.get();
    tally.add(some, margins);
    return tally;
  }

  private int countUnsafe(LeftOutRows found, double[][] margins, double deviance) {
    DoublePredicate isUnsafe = LeverageRules.unsafe(spec);
    int count = (int) Arrays.stream(found.leverages()).filter(isUnsafe).count();
    if (count == 0) {
      return 0;
    }
    double[] weights = new double[margins.length];
    Arrays.setAll(weights, row -> isUnsafe.test(found.leverages()[row]) ? rows.weight(row) : 0);
    double theirs = tally(rows.withWeights(weights), margins).heldOut(0, true).deviance().value();
    return theirs * Arrays.stream(weights).sum() < UNSAFE_SHARE * deviance * weight ? 0 : count;
  }

  /** From the strongest penalty down. */
  List<HeldOut> scores() {
    return List.of(scores);
  }

  boolean isUnsafe(int step) {
    return unsafe[step] > 0;
  }

  /** Says which scores are unsafe, if any are. */
  Optional<String> warning(int chosen) {
    long count = Arrays.stream(unsafe).filter(own -> own > 0).count();
    if (count == 0) {
      return Optional.empty();
    }
    int most = isUnsafe(chosen) ? unsafe[chosen] : Arrays.stream(unsafe).max().orElseThrow();
    return Optional.of(
        "leaving out one row is unsafe under "
            + count
            + " of "
            + unsafe.length
            + (isUnsafe(chosen)
                ? " penalties, the chosen one among them"
                : " penalties, but not the chosen one")
            + ": "
            + LeverageRules.describe(spec, most)
            + "; withFolds(10) is the safer search");
  }
}
