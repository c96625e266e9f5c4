package org.incnewton.internal.fit;

import java.util.Optional;
import org.incnewton.InvalidInputException;
import org.incnewton.Status;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.ResponseFamily;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;

/**
 * A fit whose family's parameter is estimated too. It fits the coefficients and estimates the
 * parameter in turn, until that stays where it is.
 *
 * @param task with the family at its estimate
 */
public record ParameterSearch(GlmTask task, GlmResult result) {
  private static final double SETTLED = 1e-8;
  private static final int MOST_ROUNDS = 200;

  /** Refuses a search that cannot be made. */
  public static void check(
      ResponseFamily family, boolean streamed, boolean path, boolean checkpoint) {
    if (!family.estimatesParameter()) {
      throw new InvalidInputException(
          "the " + family.name() + " family has no parameter that can be estimated");
    } else if (streamed || path || checkpoint) {
      String name = family.parameterName().orElseThrow();
      String other =
          streamed ? "rows that stream" : path ? "a path of penalties" : "withCheckpoint";
      throw new InvalidInputException(
          "an estimated "
              + name
              + " cannot go with "
              + other
              + "; estimate it in a plain fit in memory, and then give its value");
    }
  }

  /** For rows in memory, from the family's present parameter. */
  public static ParameterSearch run(GlmTask first, Monitor monitor, @Nullable double[] start) {
    GlmTask task = first;
    GlmResult result = GlmSolver.fit(task, monitor, start, null);
    for (int round = 0; result.summary().status() == Status.CONVERGED; round++) {
      GlmLoss loss = task.spec().loss();
      LabelledRows rows = task.rows().resident().orElseThrow();
      double estimate = loss.family().estimateParameter(rows, means(rows, loss, result.point()));
      if (Math.abs(estimate / loss.family().parameter() - 1) <= SETTLED) {
        Optional<String> doubt = loss.family().doubtOfEstimate();
        doubt.ifPresent(monitor::warn);
        return doubt.isEmpty()
            ? new ParameterSearch(task, result)
            : ended(task, result, monitor, Status.CONVERGED, result.summary().message());
      } else if (round == MOST_ROUNDS) {
        String name = loss.family().parameterName().orElseThrow();
        String message = "the estimate of " + name + " still moved after " + round + " rounds";
        return ended(task, result, monitor, Status.NOT_CONVERGED, message);
      }
      ResponseFamily next = loss.family().withParameter(estimate);
      task = under(new GlmLoss(next, loss.link()), task, rows);
      result = GlmSolver.fit(task, monitor, result.point(), null);
    }
    return new ParameterSearch(task, result);
  }

  private static GlmTask under(GlmLoss loss, GlmTask task, LabelledRows rows) {
    GlmSpec spec = new GlmSpec(loss, task.spec().penalty(), task.spec().intercept());
    return new GlmTask(
        spec,
        task.response(),
        task.rows(),
        task.columns(),
        task.penalty(),
        task.names(),
        Response.leastLoss(rows, loss));
  }

  private static double[] means(LabelledRows rows, GlmLoss loss, double[] point) {
    double[] means = new double[rows.rows()];
    new LinearPredictor(rows, point).fill(0, means.length, new double[][] {means});
    for (int row = 0; row < means.length; row++) {
      means[row] = loss.link().mean(means[row]).value();
    }
    return means;
  }

  private static ParameterSearch ended(
      GlmTask task, GlmResult last, Monitor monitor, Status status, String message) {
    Outcome outcome = new Outcome(status, message, last.summary().objective());
    return new ParameterSearch(
        task,
        new GlmResult(
            last.point(),
            Backends.run(
                monitor.settings(), task.workload(), choice -> monitor.summary(outcome, choice)),
            last.loss(),
            last.dependentColumns(),
            last.divergingColumns()));
  }
}
