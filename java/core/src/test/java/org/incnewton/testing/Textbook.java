package org.incnewton.testing;

import java.util.Arrays;
import org.incnewton.Family;

/**
 * The objective and Newton's method, written as plainly as possible and sharing no code with the
 * solver: the source of expected values. A point is, for each class, an intercept and coefficients.
 */
public record Textbook(Family family, Synthetic data, double l2) {
  private static final double STEP = 1e-4;

  public int outputs() {
    boolean multinomial = family.equals(Family.multinomial());
    return multinomial ? (int) Arrays.stream(data.labels()).max().orElseThrow() + 1 : 1;
  }

  public double objective(double[] point) {
    int width = point.length / outputs();
    double[] margins = new double[outputs()];
    double sum = 0;
    for (int i = 0; i < data.labels().length; i++) {
      for (int k = 0; k < margins.length; k++) {
        margins[k] = point[k * width];
        for (int j = 1; j < width; j++) {
          margins[k] += data.rows()[i][j - 1] * point[k * width + j];
        }
      }
      sum += loss(data.labels()[i], margins);
    }
    for (int at = 0; at < point.length; at++) {
      sum += at % width == 0 ? 0 : l2 * point[at] * point[at] / 2;
    }
    return sum;
  }

  public double loss(double y, double[] margins) {
    double eta = margins[0];
    double p = family.parameter();
    return switch (family.name()) {
      case "gaussian" -> Math.pow(y - eta, 2) / 2;
      case "binomial" -> Math.log1p(Math.exp(eta)) - y * eta;
      case "multinomial" ->
          Math.log(Arrays.stream(margins).map(Math::exp).sum()) - margins[(int) y];
      case "poisson" -> Math.exp(eta) - y * eta;
      case "gamma" -> y * Math.exp(-eta) + eta;
      case "tweedie" -> y * Math.exp((1 - p) * eta) / (p - 1) + Math.exp((2 - p) * eta) / (2 - p);
      case "negative-binomial" -> (y + p) * Math.log1p(Math.exp(eta) / p) - y * eta;
      case "huber" ->
          Math.abs(y - eta) <= p ? Math.pow(y - eta, 2) / 2 : p * (Math.abs(y - eta) - p / 2);
      default -> Math.pow(Math.max(0, 1 - (2 * y - 1) * eta), 2);
    };
  }

  /** By central differences. */
  public double[] gradient(double[] point) {
    double[] gradient = new double[point.length];
    for (int j = 0; j < point.length; j++) {
      double h = STEP / 10;
      gradient[j] = (objective(moved(point, j, h)) - objective(moved(point, j, -h))) / (2 * h);
    }
    return gradient;
  }

  /** By central differences of central differences. */
  public double[][] hessian(double[] point) {
    double[][] hessian = new double[point.length][point.length];
    for (int i = 0; i < point.length; i++) {
      double[] ahead = gradient(moved(point, i, STEP));
      double[] behind = gradient(moved(point, i, -STEP));
      Arrays.setAll(hessian[i], j -> (ahead[j] - behind[j]) / (2 * STEP));
    }
    return hessian;
  }

  /** Damped Newton steps from 0, until none lowers the objective. */
  public double[] minimize() {
    double[] point = new double[outputs() * (data.rows()[0].length + 1)];
    double[] before;
    do {
      before = point;
      point = improve(point);
    } while (objective(before) - objective(point) > 1e-14 * Math.abs(objective(point)));
    return point;
  }

  private double[] improve(double[] point) {
    double[][] hessian = hessian(point);
    for (int j = 0; j < point.length; j++) {
      // A multinomial Hessian is singular, and a Huber one may be.
      hessian[j][j] += 0.01;
    }
    double[] step = solve(hessian, gradient(point));
    for (double length = 1; length > 1e-6; length /= 2) {
      double[] trial = point.clone();
      for (int j = 0; j < trial.length; j++) {
        trial[j] -= length * step[j];
      }
      if (objective(trial) < objective(point)) {
        return trial;
      }
    }
    return point;
  }

  /** Gauss-Jordan elimination on a definite matrix, overwriting both arguments. */
  public static double[] solve(double[][] matrix, double[] vector) {
    for (int k = 0; k < vector.length; k++) {
      for (int i = 0; i < vector.length; i++) {
        double multiplier = i == k ? 0 : matrix[i][k] / matrix[k][k];
        for (int j = k; j < vector.length; j++) {
          matrix[i][j] -= multiplier * matrix[k][j];
        }
        vector[i] -= multiplier * vector[k];
      }
    }
    Arrays.setAll(vector, i -> vector[i] / matrix[i][i]);
    return vector;
  }

  private static double[] moved(double[] point, int j, double by) {
    double[] copy = point.clone();
    copy[j] += by;
    return copy;
  }
}
