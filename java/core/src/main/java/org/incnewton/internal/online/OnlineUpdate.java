package org.incnewton.internal.online;

import java.util.Arrays;
import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.Triangles;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.rows.LocalBlocks;
import org.incnewton.internal.rows.RowCounts;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.LineSearch;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vectors;

/**
 * Folds one block into an {@link OnlineState}. It minimises the block's loss plus the quadratic
 * that stands for earlier rows, and adds the block's curvature there to the factor. That is an
 * incremental Newton step, repeated until it settles; for least squares it loses nothing.
 *
 * <p>The factor goes to the device once for a block, and comes back once. A learner is never closed
 * and may outlive a failed device, so it keeps nothing there between blocks.
 */
public final class OnlineUpdate {
  private static final int MOST_STEPS = 100;

  /** Below this share of the objective, a gap is lost in the rounding of its value. */
  private static final double SETTLED = 1e-12;

  private final OnlineState past;
  private final RowWorkspace workspace;
  private final Coordinates coordinates;
  private final double meanWeight;
  private final Curvature curvature;
  private final RowRange all;

  /** What forgetting leaves of the past. The penalty is restored by the rest. */
  private final double kept;

  /** The diagonal of the Hessian before this block's rows, whose factor is the snapshot. */
  private final double[] squaresBefore;

  /** The factor with this block's rows, if the device's own has since been altered for solving. */
  private @Nullable double[][] rescued;

  private OnlineUpdate(
      OnlineState past,
      double kept,
      RowCounts counts,
      RowWorkspace workspace,
      Curvature curvature) {
    this.past = past;
    this.kept = kept;
    this.workspace = workspace;
    coordinates = past.coordinates();
    meanWeight = counts.meanWeight();
    this.curvature = curvature;
    all = RowRange.all(counts.rows());
    double[][] before = Triangles.unpack(past.factor());
    Arrays.stream(before).forEach(row -> Vectors.scale(row, Math.sqrt(kept)));
    curvature.writeFactor(before);
    squaresBefore = OnlineFactor.squares(past.factor());
    if (kept < 1) {
      double[] restored = past.fixedCurvature(meanWeight * (past.rows() + all.count()));
      Vectors.scale(restored, 1 - kept);
      curvature.updateFactorDiagonal(restored);
      Vectors.combine(restored, kept, squaresBefore, squaresBefore);
    }
    curvature.snapshot();
  }

  /** The rows of a block that count, checked against the model. */
  public static LabelledRows checked(LabelledRows block, GlmSpec spec, double[] classes) {
    block.checkCells();
    if (classes.length == 0) {
      Response.checkRows(block, spec);
    } else if (spec.hasManyClasses() && block.offsets() != null) {
      throw new InvalidInputException("a multinomial model takes no offset");
    }
    boolean proportions = OnlineState.takesProportions(spec, classes);
    for (int row = 0; classes.length > 0 && row < block.rows(); row++) {
      double label = block.labels()[row] + 0.0;
      boolean known =
          proportions ? label >= 0 && label <= 1 : Arrays.binarySearch(classes, label) >= 0;
      if (!known && block.weight(row) > 0) {
        throw InvalidInputException.inRow(
            row, "the label " + Checks.plain(label) + " is not one of the model's classes");
      }
    }
    return Response.positiveRows(block);
  }

  /**
   * The state after some {@link #checked} rows.
   *
   * @param forgetting what each row multiplies the weight of all earlier ones by
   */
  public static OnlineState fold(
      OnlineState past, LabelledRows block, double forgetting, SolverSettings settings) {
    LabelledRows rows = Response.coded(past.storingCentredColumns(block), past.codedClasses());
    double[] weights = new double[rows.rows()];
    double kept = 1;
    double counted = 0;
    for (int row = weights.length - 1; row >= 0; row--, kept *= forgetting) {
      weights[row] = kept * rows.weight(row);
      counted += kept;
    }
    LabelledRows weighted = Response.positiveRows(rows.withWeights(weights));
    double share = kept;
    double total = kept * past.rows() + counted;
    int n = past.point().length;
    OnlineState next =
        Backends.run(
            settings,
            2.0 * weighted.rows() * past.outputs() * n * n,
            choice -> {
              try (RowWorkspace workspace = choice.backend().open(past.model().on(weighted));
                  Curvature curvature = choice.backend().curvature(n, Precision.FLOAT64)) {
                return new OnlineUpdate(past, share, RowCounts.of(weighted), workspace, curvature)
                    .run(total);
              }
            });
    return next.scattered(new LocalBlocks(List.of(weighted)), counted, kept);
  }

  /** Iterates hold the move d from the past's point, and the gradient in d. */
  private OnlineState run(double rows) {
    boolean quadratic = past.spec().loss().isQuadratic();
    Iterate here = at(new double[squaresBefore.length]);
    double size = Math.abs(here.value) + (quadratic ? 0 : meanWeight);
    refactor();
    double lastGap = Double.POSITIVE_INFINITY;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
      double[] step = here.gradient.clone();
      curvature.solve(step);
      double gap = Vectors.dot(here.gradient, step) / 2;
      if (!Double.isFinite(here.value + gap)) {
        throw new InvalidInputException(
            "the loss of these rows overflows at the present estimate, so they were not learned");
      }
      here = descend(here, step, size);
      // A quadratic's factor never changes, so its steps are cheap and go on while they gain.
      if (gap <= SETTLED * size && !(quadratic && gap < lastGap / 16)) {
        break;
      }
      lastGap = gap;
      if (!quadratic) {
        refactor();
      }
    }
    double[][] factor = rescued == null ? Triangles.pack(curvature.readFactor()) : rescued;
    return past.moved(userPoint(here.point), here.value, here.gradient, factor, rows);
  }

  /** Adds the curvature of the last evaluation, and leaves the device ready to solve. */
  private void refactor() {
    curvature.restore();
    workspace.updateFactor(all, curvature);
    double[] squares = squaresBefore.clone();
    workspace.accumulateDiagonal(all, squares);
    rescued = null;
    if (OnlineFactor.isSingular(curvature, squares)) {
      rescued = Triangles.pack(curvature.readFactor());
      OnlineFactor.leaveOutDependent(curvature, squares);
    }
  }

  private Iterate descend(Iterate from, double[] step, double size) {
    double decrement = Vectors.dot(from.gradient, step);
    Iterate[] last = {from};
    LineSearch.SearchPath path =
        length -> {
          double[] move = new double[step.length];
          Vectors.combine(from.point, -length, step, move);
          last[0] = at(move);
          return new LineSearch.Trial(
              last[0].value, -Vectors.dot(last[0].gradient, step), decrement);
        };
    return decrement > 0 && LineSearch.search(path, from.value, size) > 0
        ? last[0]
        : at(from.point);
  }

  private Iterate at(double[] move) {
    Iterate iterate = new Iterate(move);
    double[] point = userPoint(move);
    double[] gradient = iterate.gradient;
    double[] penalty = new double[move.length];
    iterate.value =
        workspace.evaluate(all, point, gradient).loss()
            + (1 - kept) * past.penalty().addRidge(point, penalty)
            + kept * (past.value() + Vectors.dot(past.slope(), move));
    Vectors.combine(gradient, 1 - kept, penalty, gradient);
    coordinates.gradientToScaled(gradient);
    Vectors.combine(gradient, kept, past.slope(), gradient);
    for (int i = 0; i < move.length; i++) {
      double[] row = past.factor()[i];
      double product = 0;
      for (int k = 0; k < row.length; k++) {
        product += row[k] * move[i + k];
      }
      iterate.value += kept * product * product / 2;
      for (int k = 0; k < row.length; k++) {
        gradient[i + k] += kept * product * row[k];
      }
    }
    return iterate;
  }

  private double[] userPoint(double[] move) {
    double[] point = move.clone();
    coordinates.stepToUser(point);
    Vectors.combine(past.point(), 1, point, point);
    return point;
  }
}
