package org.incnewton.io.internal.basis;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Wording;

/**
 * Splines in the bases of R: {@code ns}, cubic and straight beyond the outer knots, or {@code bs},
 * whose outer pieces go on there. Each is held as one polynomial for each piece between two knots.
 */
public final class Spline implements Basis {
  /** The degree that stands for a natural cubic spline. */
  public static final int NATURAL = 0;

  private final boolean natural;

  /** The coefficients of a piece: one more than its degree. */
  private final int order;

  private final double[] knots;
  private final double[] breaks;
  private final double[][][] pieces;

  /** The knots rise, and the first and the last are the boundary. */
  public Spline(double[] knots, int degree) {
    natural = degree == NATURAL;
    order = (natural ? 3 : degree) + 1;
    check(knots, order);
    this.knots = knots.clone();
    breaks = Arrays.stream(knots).distinct().toArray();
    double[] padded = new double[knots.length + 2 * (order - 1)];
    Arrays.setAll(padded, k -> knots[Math.min(knots.length - 1, Math.max(0, k - order + 1))]);
    double[][][] splines =
        IntStream.range(0, padded.length - 1)
            .filter(k -> padded[k] < padded[k + 1])
            .mapToObj(k -> bSplines(padded, k, order))
            .toArray(double[][][]::new);
    if (natural) {
      straightenEnds(splines);
    }
    pieces = new double[splines.length][order][];
    for (int piece = 0; piece < pieces.length; piece++) {
      for (int power = 0; power < order; power++) {
        double[] all = splines[piece][power];
        pieces[piece][power] = Arrays.copyOfRange(all, natural ? 2 : 0, all.length);
      }
    }
  }

  private static void check(double[] knots, int order) {
    int last = knots.length - 1;
    if (last < 1 || !Double.isFinite(knots[last] - knots[0])) {
      throw new InvalidInputException("a spline needs two boundary knots");
    } else if (!(knots[0] < knots[1] && knots[last - 1] < knots[last])) {
      throw new InvalidInputException(
          "the boundary knots, %s and %s, must differ and have all others strictly between them"
              .formatted(Wording.plain(knots[0]), Wording.plain(knots[last])));
    }
    for (int k = 1; k <= last; k++) {
      if (knots[k] < knots[k - 1]) {
        throw new InvalidInputException("the knots must rise");
      } else if (k >= order && knots[k] == knots[k - order + 1]) {
        throw new InvalidInputException(
            order
                + " knots fall on "
                + Wording.plain(knots[k])
                + "; give a smaller df, or the knots");
      }
    }
  }

  /**
   * The spline that R would choose for these values.
   *
   * @param inner the knots inside the boundary, or none to put them at quantiles
   * @param boundary two knots, or none to take the range of the values
   */
  public static Spline learn(
      Values values, int degree, int pieces, double[] inner, double[] boundary) {
    int placed = inner.length > 0 ? 1 : pieces;
    double[] probabilities = new double[placed + 1];
    Arrays.setAll(probabilities, k -> k == placed ? 1 : k * (1.0 / placed));
    double[] knots = boundary;
    if (boundary.length == 0) {
      knots = Quantiles.of(values, probabilities);
    } else if (placed > 1) {
      Values inside =
          action ->
              values.forEach(
                  x -> {
                    if (x >= boundary[0] && x <= boundary[1]) {
                      action.accept(x);
                    }
                  });
      knots = Quantiles.of(inside, probabilities);
      knots[0] = boundary[0];
      knots[placed] = boundary[1];
    }
    if (inner.length == 0) {
      moveOffBoundary(knots, 0, 1);
      moveOffBoundary(knots, placed, -1);
      return new Spline(knots, degree);
    }
    double[] all = new double[inner.length + 2];
    System.arraycopy(inner, 0, all, 1, inner.length);
    all[0] = knots[0];
    all[all.length - 1] = knots[1];
    return new Spline(all, degree);
  }

  /** Where ties put quantiles on the boundary, R moves them an eighth of the way to the next. */
  private static void moveOffBoundary(double[] knots, int end, int step) {
    int otherEnd = knots.length - 1 - end;
    int next = end + step;
    while (next != otherEnd && knots[next] == knots[end]) {
      next += step;
    }
    if (next == otherEnd && next != end + step) {
      throw new InvalidInputException(
          "so many values are "
              + Wording.plain(knots[end])
              + " that all knots fall there; give the knots");
    }
    for (int k = end + step; k != next; k += step) {
      knots[k] += (knots[next] - knots[end]) / 8;
    }
  }

  /**
   * All B-splines but the first, on the piece that starts at {@code knots[start]}: by power and
   * spline, in a variable that goes from 0 to 1 across the piece. This is de Boor's recurrence.
   */
  private static double[][] bSplines(double[] knots, int start, int order) {
    double left = knots[start];
    double width = knots[start + 1] - left;
    double[][] splines = new double[order][knots.length];
    splines[0][start] = 1;
    for (int degree = 1; degree < order; degree++) {
      double[][] raised = new double[order][knots.length];
      for (int k = start - degree + 1; k <= start; k++) {
        double span = knots[k + degree] - knots[k];
        for (int power = 0; power < order; power++) {
          double shifted = power == 0 ? 0 : width * splines[power - 1][k];
          double rising = ((left - knots[k]) * splines[power][k] + shifted) / span;
          raised[power][k] += rising;
          raised[power][k - 1] += splines[power][k] - rising;
        }
      }
      splines = raised;
    }
    return Arrays.stream(splines)
        .map(row -> Arrays.copyOfRange(row, 1, knots.length - order))
        .toArray(double[][]::new);
  }

  /**
   * Rotates the splines so that only the first two bend at the boundary. The reflections are those
   * of a Householder QR of the two conditions, which makes the remaining splines the same as R's.
   */
  private static void straightenEnds(double[][][] splines) {
    double[][] last = splines[splines.length - 1];
    double[][] bends = {splines[0][2].clone(), new double[last[0].length]};
    // Only the last three bend there. Rounding in a fourth would decide a reflection's sign.
    for (int k = bends[1].length - 3; k < bends[1].length; k++) {
      bends[1][k] = last[2][k] + 3 * last[3][k];
    }
    for (int end = 0; end < 2; end++) {
      double[] mirror = bends[end].clone();
      Arrays.fill(mirror, 0, end, 0);
      double length = Math.sqrt(Arrays.stream(mirror).map(v -> v * v).sum());
      double signed = mirror[end] < 0 ? -length : length;
      Arrays.setAll(mirror, k -> mirror[k] / signed);
      mirror[end] += 1;
      reflect(bends[1], mirror, mirror[end]);
      for (double[][] piece : splines) {
        for (double[] row : piece) {
          reflect(row, mirror, mirror[end]);
        }
      }
    }
  }

  private static void reflect(double[] vector, double[] mirror, double halfSquare) {
    double along = 0;
    for (int k = 0; k < vector.length; k++) {
      along += vector[k] * mirror[k];
    }
    for (int k = 0; k < vector.length; k++) {
      vector[k] -= along / halfSquare * mirror[k];
    }
  }

  public boolean isNatural() {
    return natural;
  }

  public int degree() {
    return order - 1;
  }

  public double[] knots() {
    return knots.clone();
  }

  /** The distinct knots, between which the pieces lie. */
  public double[] breaks() {
    return breaks.clone();
  }

  /** A coefficient of a piece, in a variable that goes from 0 to 1 across it. */
  public double coefficient(int piece, int power, int column) {
    return pieces[piece][power][column];
  }

  /** A natural spline's derivative in that variable, where it is {@code t}. */
  public double slope(int piece, double t, int column) {
    double[][] c = pieces[piece];
    return c[1][column] + t * (2 * c[2][column] + t * 3 * c[3][column]);
  }

  @Override
  public int columns() {
    return pieces[0][0].length;
  }

  @Override
  public void evaluate(double x, double[][] columns, int row) {
    int found = Arrays.binarySearch(breaks, x);
    int piece = Math.max(0, Math.min(pieces.length - 1, found >= 0 ? found : -found - 2));
    double place = (x - breaks[piece]) / (breaks[piece + 1] - breaks[piece]);
    double t = natural ? Math.max(0, Math.min(1, place)) : place;
    double[][] c = pieces[piece];
    for (int k = 0; k < columns.length; k++) {
      double inside = c[order - 1][k];
      for (int power = order - 2; power >= 0; power--) {
        inside = c[power][k] + t * inside;
      }
      columns[k][row] = natural ? inside + slope(piece, t, k) * (place - t) : inside;
    }
  }
}
