package org.incnewton.tests.backends;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.Huber;
import org.incnewton.internal.family.ResponseFamily;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;

/** What a back end should find at one point, from the plain formulas, with no code of theirs. */
final class Textbook {
  private final GlmProblem problem;
  private final double[] point;
  private final int width;
  private final int outputs;

  Textbook(GlmProblem problem, double[] point) {
    this.problem = problem;
    this.point = point;
    width = problem.width();
    outputs = problem.outputs();
  }

  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int j = 0; j < a.length; j++) {
      sum += a[j] * b[j];
    }
    return sum;
  }

  /** Σ z zᵀ + diag(diagonal). */
  static double[][] gram(double[][] rows, double[] diagonal) {
    int n = diagonal.length;
    double[][] sum = new double[n][n];
    for (int i = 0; i < n; i++) {
      sum[i][i] = diagonal[i];
      for (double[] row : rows) {
        for (int j = 0; j < n; j++) {
          sum[i][j] += row[i] * row[j];
        }
      }
    }
    return sum;
  }

  private static int[] indicesOf(RowRange rows) {
    return IntStream.range(rows.from(), rows.to()).map(rows::row).toArray();
  }

  /** (1, x). */
  double[] features(int row) {
    Design design = problem.design();
    int[] indices = new int[design.longestRow()];
    double[] values = new double[design.longestRow()];
    double[] x = new double[width];
    x[0] = 1;
    for (int k = design.readRow(row, indices, values) - 1; k >= 0; k--) {
      x[1 + indices[k]] = values[k];
    }
    return x;
  }

  double[] scaled(int row) {
    double[] z = features(row);
    for (int j = 1; j < width; j++) {
      z[j] = (z[j] - problem.scaling().centers()[j - 1]) * problem.scaling().scales()[j - 1];
    }
    return z;
  }

  /** wℓ, its gradient in η and its Hessian in η. */
  private record Terms(double value, double[] slopes, double[][] curvatures) {}

  private Terms termsOf(int row) {
    double[] x = features(row);
    double[] eta = new double[outputs];
    Arrays.setAll(eta, k -> dot(x, Arrays.copyOfRange(point, k * width, (k + 1) * width)));
    double w = problem.weights() == null ? 1 : problem.weights()[row];
    double y = problem.labels()[row];
    if (outputs == 1) {
      double[] terms = single(y, eta[0] + (problem.offsets() == null ? 0 : problem.offsets()[row]));
      return new Terms(w * terms[0], new double[] {w * terms[1]}, new double[][] {{w * terms[2]}});
    }
    double total = Arrays.stream(eta).map(Math::exp).sum();
    double[] p = Arrays.stream(eta).map(margin -> Math.exp(margin) / total).toArray();
    Terms terms =
        new Terms(-w * Math.log(p[(int) y]), new double[outputs], new double[outputs][outputs]);
    for (int a = 0; a < outputs; a++) {
      terms.slopes[a] = w * (p[a] - (a == y ? 1 : 0));
      for (int b = 0; b < outputs; b++) {
        terms.curvatures[a][b] = w * p[a] * ((a == b ? 1 : 0) - p[b]);
      }
    }
    return terms;
  }

  private double[] single(double y, double eta) {
    ResponseFamily loss = ((GlmLoss) problem.loss()).family();
    double c = loss.parameter();
    double mu = Math.exp(eta);
    double r = eta - y;
    double s = 2 * y - 1;
    return switch (loss.name()) {
      case "gaussian" -> new double[] {r * r / 2, r, 1};
      case "binomial" ->
          new double[] {Math.log(1 + mu) - y * eta, mu / (1 + mu) - y, mu / Math.pow(1 + mu, 2)};
      case "poisson" -> new double[] {mu - y * eta, mu - y, mu};
      case "gamma" -> new double[] {y / mu + eta, 1 - y / mu, y / mu};
      case "inverse-gaussian" ->
          new double[] {
            y / (2 * mu * mu) - 1 / mu,
            (mu - y) / (mu * mu),
            Math.max(2 * y / mu - 1, GlmLoss.LEAST_SHARE_OF_EXPECTED) / mu
          };
      case "tweedie" ->
          new double[] {
            y * Math.pow(mu, 1 - c) / (c - 1) + Math.pow(mu, 2 - c) / (2 - c),
            (mu - y) * Math.pow(mu, 1 - c),
            ((2 - c) * mu + (c - 1) * y) * Math.pow(mu, 1 - c)
          };
      case "negative-binomial" ->
          new double[] {
            (y + c) * Math.log(1 + mu / c) - y * eta,
            c * (mu - y) / (c + mu),
            (y + c) * c * mu / Math.pow(c + mu, 2)
          };
      case "huber" ->
          Math.abs(r) <= c
              ? new double[] {r * r / 2, r, 1}
              : new double[] {
                c * (Math.abs(r) - c / 2),
                c * Math.signum(r),
                Huber.TAIL_CURVATURE * c / Math.abs(r)
              };
      case "squared-hinge" ->
          s * eta < 1 ? new double[] {Math.pow(1 - s * eta, 2), 2 * (eta - s), 2} : new double[3];
      default -> throw new IllegalArgumentException("no formula for " + loss.name());
    };
  }

  /** One output's own h. */
  double curvature(int row, int output) {
    return termsOf(row).curvatures[output][output];
  }

  /** The three sums of an Evaluation. It adds to the gradient. */
  double[] evaluate(RowRange rows, double[] gradient) {
    double[] sums = new double[3];
    for (int row : indicesOf(rows)) {
      Terms terms = termsOf(row);
      double[] x = features(row);
      sums[0] += terms.value;
      sums[1] += dot(terms.slopes, terms.slopes);
      for (int k = 0; k < outputs; k++) {
        sums[2] += terms.curvatures[k][k];
        for (int j = 0; j < width; j++) {
          gradient[k * width + j] += terms.slopes[k] * x[j];
        }
      }
    }
    return sums;
  }

  double[] diagonal(RowRange rows) {
    double[] diagonal = new double[problem.dimension()];
    for (int row : indicesOf(rows)) {
      Terms terms = termsOf(row);
      double[] z = scaled(row);
      for (int i = 0; i < diagonal.length; i++) {
        diagonal[i] += terms.curvatures[i / width][i / width] * z[i % width] * z[i % width];
      }
    }
    return diagonal;
  }

  double[][] hessian(RowRange rows, ImportanceSampling sampling) {
    if (outputs == 1) {
      return classBlock(rows, sampling, 0);
    }
    double[][] hessian = new double[problem.dimension()][problem.dimension()];
    double total = 0;
    for (int a = 0; a < outputs; a++) {
      for (int b = a + 1; b < outputs; b++) {
        total += importance(rows, a, b);
      }
    }
    for (int a = 0; a < outputs; a++) {
      for (int b = a + 1; b < outputs; b++) {
        double[][] pair = sampled(rows, sampling, a, b, total);
        for (int i = 0; i < width; i++) {
          for (int j = 0; j < width; j++) {
            hessian[a * width + i][a * width + j] += pair[i][j];
            hessian[b * width + i][b * width + j] += pair[i][j];
            hessian[a * width + i][b * width + j] -= pair[i][j];
            hessian[b * width + i][a * width + j] -= pair[i][j];
          }
        }
      }
    }
    return hessian;
  }

  double[][] classBlock(RowRange rows, ImportanceSampling sampling, int output) {
    return sampled(rows, sampling, output, output, importance(rows, output, output));
  }

  private double importance(RowRange rows, int a, int b) {
    return Arrays.stream(indicesOf(rows)).mapToDouble(row -> weight(row, a, b) * norm(row)).sum();
  }

  private double weight(int row, int a, int b) {
    return Math.abs(termsOf(row).curvatures[a][b]);
  }

  private double norm(int row) {
    double[] z = scaled(row);
    return 1
        + IntStream.range(1, width)
            .mapToDouble(j -> z[j] * z[j] * problem.scaling().normWeights()[j - 1])
            .sum();
  }

  private double[][] sampled(
      RowRange rows, ImportanceSampling sampling, int a, int b, double total) {
    List<double[]> kept = new ArrayList<>();
    for (int row : indicesOf(rows)) {
      double weight = weight(row, a, b);
      double chance =
          sampling.keepsAll() ? 1 : Math.min(1, sampling.budget() * weight * norm(row) / total);
      if (sampling.uniform(row, a * outputs + b) < chance) {
        kept.add(Arrays.stream(scaled(row)).map(z -> z * Math.sqrt(weight / chance)).toArray());
      }
    }
    return gram(kept.toArray(double[][]::new), new double[width]);
  }
}
