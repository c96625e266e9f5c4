package org.incnewton.internal.glm;

import java.util.Arrays;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.vector.Centring;
import org.incnewton.internal.vector.Layout;

/**
 * The map between the user's coefficients x and the centred, scaled ones u that curvature is held
 * in, x = T u; and which coefficients are fixed at 0.
 *
 * <p>Adding one vector to every class of a multinomial model changes no probability, so its
 * coefficients are kept summing to zero over the classes. A penalty's optimum lies there anyway.
 */
public final class Coordinates implements Centring {
  private final double[] centers;
  private final double[] scales;
  private final int width;
  private final Layout layout;
  private Penalty penalty;

  /** By position in a class's run. */
  private final boolean[] fixed;

  private int fixedCount;

  public Coordinates(RowModel model, boolean intercept, Penalty penalty) {
    centers = model.scaling().centers();
    scales = model.scaling().scales();
    width = model.width();
    layout = model.layout();
    this.penalty = penalty;
    fixed = new boolean[width];
    fixed[0] = !intercept;
    fixedCount = intercept ? 0 : 1;
  }

  public Penalty penalty() {
    return penalty;
  }

  public void setPenalty(Penalty newPenalty) {
    penalty = newPenalty;
  }

  /** Fixes a column's coefficients at 0. */
  public void fixColumn(int column) {
    fixedCount += fixed[1 + column] ? 0 : 1;
    fixed[1 + column] = true;
  }

  @Override
  public double[] centers() {
    return centers;
  }

  @Override
  public double[] scales() {
    return scales;
  }

  @Override
  public int fixedCount() {
    return fixedCount;
  }

  @Override
  public boolean isFixed(int coordinate) {
    return fixed[coordinate % width];
  }

  /**
   * Whether a whole Hessian must leave this coordinate out to be definite: it is fixed, or it is
   * the last class's and unpenalised, and so follows from the other classes'.
   */
  public boolean isLeftOut(int coordinate) {
    return isFixed(coordinate)
        || (layout.isImplied(coordinate)
            && (coordinate % width == 0 || penalty.l2(coordinate % width - 1) == 0));
  }

  /** The penalty's Hessian in u, which is diagonal. */
  public double penalty(int coordinate) {
    int j = coordinate % width - 1;
    return j < 0 ? 0 : penalty.l2(j) * scales[j] * scales[j];
  }

  @Override
  public void gradientToScaled(double[] gradient) {
    project(gradient);
    for (int first = 0; first < gradient.length; first += width) {
      double intercept = gradient[first];
      for (int j = 0; j < width - 1; j++) {
        gradient[first + 1 + j] = (gradient[first + 1 + j] - centers[j] * intercept) * scales[j];
      }
    }
    zeroFixed(gradient);
  }

  @Override
  public void stepToUser(double[] step) {
    zeroFixed(step);
    layout.project(step);
    for (int first = 0; first < step.length; first += width) {
      double shift = 0;
      for (int j = 0; j < width - 1; j++) {
        step[first + 1 + j] *= scales[j];
        shift += centers[j] * step[first + 1 + j];
      }
      step[first] -= shift;
    }
  }

  /** Undoes {@link #stepToUser}, giving the u whose coordinates that are left out are 0. */
  public void stepToScaled(double[] step) {
    zeroFixed(step);
    for (int first = 0; first < step.length; first += width) {
      for (int j = 0; j < width - 1; j++) {
        step[first] += centers[j] * step[first + 1 + j];
        step[first + 1 + j] /= scales[j];
      }
    }
    int lastClass = layout.dimension() - width;
    for (int at = 0; at < step.length; at++) {
      if (isLeftOut(lastClass + at % width)) {
        step[at] -= step[lastClass + at % width];
      }
    }
  }

  /** Moves a point to where the fixed coefficients are 0 and the classes sum to 0. */
  public void project(double[] point) {
    zeroFixed(point);
    layout.project(point);
  }

  /** Has only the classes of the columns without a penalty or a bound sum to 0. */
  public void projectFreeColumns(double[] point) {
    if (layout.sumsToZero()) {
      layout.project(point, -1);
      Arrays.stream(penalty.freeColumns()).forEach(column -> layout.project(point, column));
    }
  }

  public void zeroFixed(double[] vector) {
    for (int j = 0; j < width; j++) {
      if (fixed[j]) {
        for (int k = 0; k < layout.outputs(); k++) {
          vector[k * width + j] = 0;
        }
      }
    }
  }

  /** √Hⱼⱼ in the user's coordinates, or a little more, from the diagonal in u. */
  public double[] userRoots(double[] diagonal) {
    double[] roots = new double[diagonal.length];
    for (int first = 0; first < diagonal.length; first += width) {
      roots[first] = Math.sqrt(Math.abs(diagonal[first]));
      for (int j = 0; j < width - 1; j++) {
        roots[first + 1 + j] =
            Math.sqrt(Math.abs(diagonal[first + 1 + j])) / scales[j]
                + Math.abs(centers[j]) * roots[first];
      }
    }
    return roots;
  }
}
