package org.incnewton.internal.groups;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.columns.ColumnProducts;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.vector.Vectors;

/**
 * Preconditions the conjugate gradients of a {@link Face}. It starts from the Hessian's diagonal
 * and the norm's own curvature. Once the products have cost as much as a {@link FaceFactor} would,
 * it makes one, in the smaller of the coefficients and the rows. That factor outlives steps, sets
 * and penalties, and serves the groups that it knows.
 */
final class FacePreconditioner implements AutoCloseable {
  /** The products that a solve takes even with a fresh factor. */
  private static final int FEWEST_PRODUCTS = 2;

  /** The share of its diagonal that a factor gains, since the rows' form must invert that. */
  private static final double JITTER = 1e-8;

  /**
   * The norm's curvature counts as at most this many times the loss's, so that it hides no digits.
   */
  private static final double STIFFEST = 1e4;

  /** The diagonal is taken again once the rows' curvature has moved by this share. */
  private static final double LARGE_DRIFT = 0.2;

  /**
   * @param members by place in the set that it was made for, whether it covers that
   * @param inverses by such a place, what the diagonal alone gave for a turn
   */
  private record Made(FaceFactor factor, int[] coordinates, boolean[] members, double[] inverses) {}

  private final GlmObjective objective;

  /** By scaled coordinate; NaN until it is needed. */
  private final double[] diagonal;

  private @Nullable LossCurvature diagonalOf;
  private @Nullable Made made;

  /** Whether the factor was made for the solve in hand. */
  private boolean fresh;

  /** The work of products since the last factor, and that of one product and of a new factor. */
  private double spent;

  private double productCost;
  private double factorCost = Double.POSITIVE_INFINITY;

  FacePreconditioner(GlmObjective objective) {
    this.objective = objective;
    diagonal = new double[objective.dimension()];
  }

  /** About the diagonal of the loss's Hessian, by place. */
  double[] diagonal(GroupSet set, LossCurvature curvature) {
    if (diagonalOf == null
        || !(Drift.between(diagonalOf.diagonal(), curvature.diagonal()).mean() < LARGE_DRIFT)) {
      diagonalOf = curvature;
      Arrays.fill(diagonal, Double.NaN);
    }
    double[] own = new double[set.size()];
    for (int place = 0; place < own.length; place++) {
      int at = set.coordinates[place];
      if (!(diagonal[at] > 0)) {
        diagonal[at] = set.column(place).weightedSquares(curvature.diagonal()[set.output(place)]);
      }
      own[place] = diagonal[at] * set.multipliers[place] * set.multipliers[place];
    }
    return own;
  }

  /**
   * Hears of a solve's latest product, and says whether it should start again with a new factor.
   */
  boolean countProduct(int products) {
    spent += products > FEWEST_PRODUCTS ? productCost : 0;
    return spent >= 2 * factorCost && !fresh;
  }

  /** Drops a factor that rounding has left indefinite, and says whether there was one. */
  boolean dropFactor() {
    boolean held = made != null;
    close();
    spent = 0;
    return held;
  }

  /**
   * For one solve. The arrays are by place.
   *
   * @param shift what the Hessian has on its diagonal beside the loss's curvature
   */
  BiConsumer<double[], double[]> on(
      GroupSet set, Face face, LossCurvature curvature, double[] lossDiagonal, double[] shift) {
    double[] whole = new double[shift.length];
    Vectors.combine(shift, 1, lossDiagonal, whole);
    double[] curvatures = normCurvatures(face, whole);
    BlockInverse blocks = BlockInverse.of(face, curvatures, whole);
    int[] places = set.places(face::holds);
    double rows = (double) set.columns.rows * set.columns.outputs;
    double side = Math.min(rows, places.length);
    productCost = 2 * (ColumnProducts.CACHED_ENTRY * set.columns.entries(places.length) + rows);
    factorCost = DirectionGram.cost(objective, side, Math.max(rows, places.length));
    fresh = spent >= factorCost && side > 0;
    if (fresh) {

      close();
      double[] floor = new double[shift.length];
      Vectors.combine(shift, JITTER, lossDiagonal, floor);
      FaceFactor factor =
          places.length <= rows
              ? new CoefficientFactor(objective.backend(), set, face, curvature, curvatures, floor)
              : new RowFactor(
                  objective.backend(),
                  set,
                  face,
                  curvature,
                  BlockInverse.of(face, curvatures, floor));
      boolean[] members = new boolean[set.size()];
      Arrays.stream(places).forEach(place -> members[place] = true);
      made = new Made(factor, set.coordinates, members, blocks.inverses());
      objective.monitor().countFactorization();
      spent = 0;
    }
    BiConsumer<double[], double[]> solve =
        made == null ? blocks::multiply : new Factored(made, set, face, blocks)::solve;
    return solve.andThen((vector, solution) -> face.project(solution));
  }

  private static double[] normCurvatures(Face face, double[] diagonal) {
    double[] curvatures = new double[face.lengths.length];
    for (int j = 0; j < diagonal.length; j++) {
      int group = face.penalty.groups()[j];
      curvatures[group] = Math.max(curvatures[group], STIFFEST * diagonal[j]);
    }
    Arrays.setAll(curvatures, group -> Math.min(curvatures[group], face.curvature(group)));
    return curvatures;
  }

  /** An earlier factor on the present face. */
  private static final class Factored implements DesignOperator {
    private final Made made;
    private final Face face;
    private final BlockInverse blocks;

    /** The places that the factor covers, in the present set and in its own. */
    private final int[] places;

    private final int[] earlier;
    private final DesignOperator design;
    private final double[] present;

    Factored(Made made, GroupSet set, Face face, BlockInverse blocks) {
      this.made = made;
      this.face = face;
      this.blocks = blocks;
      IntUnaryOperator find =
          place -> Arrays.binarySearch(made.coordinates, set.coordinates[place]);
      places =
          Arrays.stream(set.places(face::holds))
              .filter(place -> find.applyAsInt(place) >= 0 && made.members[find.applyAsInt(place)])
              .toArray();
      earlier = Arrays.stream(places).map(find).toArray();
      design = set.roundedOperator(places);
      present = new double[set.size()];
    }

    void solve(double[] vector, double[] solution) {
      blocks.multiply(vector, solution);
      double[] own = new double[made.members.length];
      for (int i = 0; i < places.length; i++) {
        own[earlier[i]] = vector[places[i]];
      }
      made.factor.solve(own, this);
      // A group that has grown since the factor was made turns more easily than it knows.
      double[] radial = face.radial(vector);
      double[] turns = new double[vector.length];
      int[] groups = face.penalty.groups();
      for (int i = 0; i < places.length; i++) {
        int j = places[i];
        double easier = Math.max(0, blocks.inverses()[j] - made.inverses[earlier[i]]);
        turns[j] = easier * (vector[j] - radial[groups[j]] * face.directions[j]);
      }
      radial = face.radial(turns);
      for (int i = 0; i < places.length; i++) {
        int j = places[i];
        solution[j] = own[earlier[i]] + turns[j] - radial[groups[j]] * face.directions[j];
      }
    }

    @Override
    public void multiply(double[] coefficients, double[][] margins) {
      for (int i = 0; i < places.length; i++) {
        present[places[i]] = coefficients[earlier[i]];
      }
      design.multiply(present, margins);
    }

    @Override
    public void multiplyTransposed(double[][] slopes, double[] product) {
      design.multiplyTransposed(slopes, present);
      Arrays.fill(product, 0);
      for (int i = 0; i < places.length; i++) {
        product[earlier[i]] = present[places[i]];
      }
    }
  }

  @Override
  public void close() {
    if (made != null) {
      made.factor.close();
    }
    made = null;
  }
}
