package org.incnewton.internal.online;

import java.util.Locale;
import java.util.Optional;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.ResponseFamily;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vectors;

/**
 * How far a learner has moved from a state whose rows it remembers as a quadratic. If their
 * curvature has changed by a share ρ over a move of m standard errors, their gradient is wrong by
 * about ρ m / 2 of those. The latest rows stand in for them in measuring ρ.
 *
 * @param sums those of the rows since, for the dispersion
 * @param error in standard errors
 */
public record OnlineDrift(OnlineState origin, Evaluation sums, double error) {
  private static final int MOST_ROWS = 1024;

  public static OnlineDrift from(OnlineState origin) {
    return new OnlineDrift(origin, Evaluation.ZERO, 0);
  }

  /** After a block of checked rows has led to this state. */
  public OnlineDrift after(LabelledRows block, OnlineState now) {
    if (now.spec().loss().isQuadratic()) {
      return this;
    }
    LabelledRows rows =
        Response.coded(now.storingCentredColumns(block.spread(MOST_ROWS)), now.codedClasses());
    RowRange all = RowRange.all(rows.rows());
    double[] scratch = new double[now.point().length];
    try (CpuBackend cpu = CpuBackend.open(1);
        RowWorkspace workspace = cpu.open(now.model().on(rows))) {
      workspace.evaluate(all, origin.point(), scratch);
      workspace.accumulateDiagonal(all, scratch);
      Evaluation total = sums.plus(workspace.evaluate(all, now.point(), scratch));
      ResponseFamily family = now.spec().loss().family();
      double dispersion =
          family.isLikelihood() && !family.hasDispersion()
              ? 1
              : total.squaredSlopes() / total.curvature();
      double share = origin.rows() / now.rows();
      double move = Math.sqrt(share * squaredMove(now) / dispersion);
      return new OnlineDrift(origin, total, Math.min(1, workspace.drift().mean()) * move / 2);
    }
  }

  /** ‖U d‖². */
  private double squaredMove(OnlineState now) {
    double[] move = new double[now.point().length];
    Vectors.combine(now.point(), -1, origin.point(), move);
    origin.coordinates().stepToScaled(move);
    double sum = 0;
    for (int i = 0; i < move.length; i++) {
      double product = 0;
      for (int k = 0; k < origin.factor()[i].length; k++) {
        product += origin.factor()[i][k] * move[i + k];
      }
      sum += product * product;
    }
    return sum;
  }

  public Optional<String> warning() {
    String text =
        "the new rows moved the model too far for its memory of the earlier ones to hold, so it may be"
            + " roughly %.0f standard errors from one fit of all the rows; fit them all again if you can";
    return error > 1
        ? Optional.of(String.format(Locale.ROOT, text, Math.ceil(error)))
        : Optional.empty();
  }
}
