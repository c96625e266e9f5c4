package org.incnewton.internal.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.Component;
import org.incnewton.Derivatives;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.linalg.PivotedCholesky;
import org.incnewton.internal.minimize.ComponentFailure;
import org.incnewton.internal.vector.Vectors;

/** Calls users' components, one at a time, and holds what the last one gave. */
final class ComponentCall implements Derivatives {
  /** A pivot below this share of its diagonal entry is rounding. */
  private static final double ROUNDING = 1e-13;

  /** Negative curvature beyond this share of the diagonal is more than rounding. */
  private static final double INDEFINITE = 1e-8;

  /** A saturated loss has a Hessian that is all rounding, so earlier ones set a scale as well. */
  private static final double SATURATED = 1e-14;

  private record RankOne(double weight, double[] vector) {}

  private final SumSpec spec;
  private final int dimension;
  private final double[] argument;
  private final double[] gradient;
  private final List<RankOne> terms = new ArrayList<>();
  private @Nullable double[] diagonal;
  private @Nullable double[][] upper;
  private int component;
  private double value;
  private boolean wantsHessian;
  private @Nullable Component function;
  private @Nullable Differences differences;

  /** One number, shared with the siblings: the largest curvature that any has checked. */
  private final double[] largestCurvature;

  ComponentCall(SumSpec spec) {
    this(spec, new double[1]);
  }

  private ComponentCall(SumSpec spec, double[] largestCurvature) {
    this.largestCurvature = largestCurvature;
    this.spec = spec;
    dimension = spec.dimension();
    argument = new double[dimension];
    gradient = new double[dimension];
  }

  /** Returns the component's value. It sees a copy of the point, so it cannot move the solver's. */
  double evaluate(int index, double[] point, boolean withHessian) {
    component = index;
    wantsHessian = withHessian;
    terms.clear();
    diagonal = null;
    upper = null;
    Vectors.copy(point, argument);
    Arrays.fill(gradient, 0);
    function = spec.component(index);
    value = SumSpec.evaluate(index, function, argument, this);
    return value;
  }

  /** Another, for a call at the same time. */
  ComponentCall sibling() {
    return new ComponentCall(spec, largestCurvature);
  }

  /** Finds the last call's gradient by differences, if the component left it out. */
  void completeGradient(double[] point, MissingGradients missing) {
    if (function != null && Double.isFinite(value) && Differences.isZero(gradient)) {
      differences = differences == null ? new Differences(dimension) : differences;
      if (differences.lacksGradient(function, point, value)) {
        missing.add(component);
        differences.gradient(function, point, value, gradient);
      }
    }
  }

  int component() {
    return component;
  }

  double value() {
    return value;
  }

  @Override
  public double[] gradient() {
    return gradient;
  }

  @Override
  public boolean wantsHessian() {
    return wantsHessian;
  }

  @Override
  public void addDense(double[][] matrix) {
    if (wantsHessian) {
      Checks.sameCount("rows in the Hessian", matrix.length, "unknowns", dimension);
      upper = upper == null ? new double[dimension][dimension] : upper;
      for (int i = 0; i < dimension; i++) {
        Checks.sameCount("columns in the Hessian", matrix[i].length, "unknowns", dimension);
        for (int j = i; j < dimension; j++) {
          upper[i][j] += matrix[i][j];
        }
      }
    }
  }

  @Override
  public void addRankOne(double weight, double[] vector) {
    if (wantsHessian) {
      Checks.sameCount("entries in the vector", vector.length, "unknowns", dimension);
      terms.add(new RankOne(weight, vector.clone()));
    }
  }

  @Override
  public void addDiagonal(double[] entries) {
    if (wantsHessian) {
      Checks.sameCount("entries in the diagonal", entries.length, "unknowns", dimension);
      diagonal = diagonal == null ? new double[dimension] : diagonal;
      Vectors.combine(diagonal, 1, entries, diagonal);
    }
  }

  boolean gaveHessian() {
    return diagonal != null || rank() > 0;
  }

  /** The most that the Hessian's rank can be, its diagonal part aside. */
  int rank() {
    return upper != null ? dimension : terms.size();
  }

  /** Names whatever the component gave that is not finite; null if all is. */
  @Nullable
  String fault() {
    String prefix = null;
    if (!Double.isFinite(value)) {
      prefix = "the value " + value;
    }
    for (int j = 0; prefix == null && j < dimension; j++) {
      if (!Double.isFinite(gradient[j])) {
        prefix = gradient[j] + " in entry " + j + " of its gradient";
      }
    }
    if (prefix == null && gaveHessian() && !hessianIsFinite()) {
      prefix = "a Hessian that is not finite";
    }
    return prefix == null ? null : "component " + component + " returned " + prefix;
  }

  private boolean hessianIsFinite() {
    double size = Vectors.largest(hessianDiagonal());
    for (int i = 0; upper != null && i < dimension; i++) {
      size = Math.max(size, Vectors.largest(upper[i]));
    }
    return Double.isFinite(size);
  }

  private double[] hessianDiagonal() {
    double[] sum = diagonal == null ? new double[dimension] : diagonal.clone();
    for (int j = 0; upper != null && j < dimension; j++) {
      sum[j] += upper[j][j];
    }
    for (RankOne term : terms) {
      for (int j = 0; j < dimension; j++) {
        sum[j] += term.weight * term.vector[j] * term.vector[j];
      }
    }
    return sum;
  }

  /** The Hessian's diagonal, which must not be negative. */
  double[] checkedDiagonal() {
    double[] sum = hessianDiagonal();
    largestCurvature[0] = Math.max(largestCurvature[0], Vectors.largest(sum));
    if (diagonal != null) {
      largestCurvature[0] = Math.max(largestCurvature[0], Vectors.largest(diagonal));
    }
    for (int j = 0; j < dimension; j++) {
      if (sum[j] < -SATURATED * largestCurvature[0]) {
        throw indefinite("its diagonal entry " + j + " is " + sum[j]);
      }
      sum[j] = Math.max(0, sum[j]);
    }
    return sum;
  }

  /** The whole Hessian, as it was given. */
  double[][] denseHessian() {
    double[][] matrix = new double[dimension][dimension];
    for (int i = 0; i < dimension; i++) {
      for (int j = i; upper != null && j < dimension; j++) {
        matrix[i][j] = upper[i][j];
        matrix[j][i] = upper[i][j];
      }
      matrix[i][i] += diagonal == null ? 0 : diagonal[i];
      for (RankOne term : terms) {
        Vectors.combine(matrix[i], term.weight * term.vector[i], term.vector, matrix[i]);
      }
    }
    return matrix;
  }

  /** The Hessian, which must be positive semidefinite. It may be asked for once after each call. */
  Semidefinite checkedHessian() {
    double[] whole = checkedDiagonal();
    boolean plain = upper == null;
    for (RankOne term : terms) {
      plain &= term.weight >= 0;
    }
    for (int j = 0; diagonal != null && j < dimension; j++) {
      plain &= diagonal[j] >= 0;
    }
    if (!plain) {
      return new Semidefinite(null, checkedRoot(denseHessian(), whole));
    }
    List<double[]> rows = new ArrayList<>();
    for (RankOne term : terms) {
      Vectors.scale(term.vector, Math.sqrt(term.weight));
      rows.add(term.vector);
    }
    return new Semidefinite(diagonal, rows);
  }

  /** Once its positive terms are taken out, nothing but rounding is left of a semidefinite one. */
  private List<double[]> checkedRoot(double[][] matrix, double[] whole) {
    double[] noise = new double[dimension];
    double[] slack = new double[dimension];
    for (int j = 0; j < dimension; j++) {
      noise[j] = ROUNDING * whole[j];
      slack[j] = Math.sqrt(INDEFINITE * whole[j] + SATURATED * largestCurvature[0]);
    }
    List<double[]> rows = new PivotedCholesky(matrix, noise, false).columns();
    for (int i = 0; i < dimension; i++) {
      for (double[] row : rows) {
        if (row[i] != 0) {
          Vectors.combine(matrix[i], -row[i], row, matrix[i]);
        }
      }
      for (int j = i; j < dimension; j++) {
        if (!(Math.abs(matrix[i][j]) <= slack[i] * slack[j])) {
          throw indefinite("a direction that involves unknown " + j + " curves downwards");
        }
      }
    }
    return rows;
  }

  private ComponentFailure indefinite(String evidence) {
    return new ComponentFailure(
        "component " + component + " has an indefinite Hessian: " + evidence, null);
  }
}
