package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.Agreement.EXACT;
import static org.incnewton.internal.selfcheck.Agreement.compare;
import static org.incnewton.internal.selfcheck.SeededNumbers.matrix;
import static org.incnewton.internal.selfcheck.SeededNumbers.vector;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.vector.CentredDiagonal;
import org.incnewton.internal.vector.Centring;
import org.incnewton.internal.vector.Ridge;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;
import org.incnewton.internal.vector.Vectors;

/** Checks every operation that an iteration makes on a device's vectors. */
public final class VectorCheck {
  private static final int COLUMNS = 40;

  /** A vector has a run of this length for each of two classes. */
  private static final int WIDTH = COLUMNS + 1;

  private record PlainRidge(int columns, double l2) implements Ridge {
    @Override
    public @Nullable double[] ridgeFactors() {
      return null;
    }

    @Override
    public double addRidge(double[] point, double[] gradient) {
      double[] slopes = point.clone();
      Arrays.setAll(slopes, at -> at % WIDTH == 0 ? 0 : l2 * point[at]);
      Vectors.combine(gradient, 1, slopes, gradient);
      return Vectors.dot(slopes, point) / 2;
    }
  }

  /** It fixes no coefficient. */
  private record PlainCentring(double[] centers, double[] scales) implements Centring {
    @Override
    public boolean isFixed(int coordinate) {
      return false;
    }

    @Override
    public int fixedCount() {
      return 0;
    }

    @Override
    public void gradientToScaled(double[] gradient) {
      centreClasses(gradient);
      for (int at = 0; at < gradient.length; at++) {
        int j = at % WIDTH - 1;
        if (j >= 0) {
          gradient[at] = (gradient[at] - centers[j] * gradient[at - 1 - j]) * scales[j];
        }
      }
    }

    @Override
    public void stepToUser(double[] step) {
      centreClasses(step);
      for (int at = 0; at < step.length; at++) {
        int j = at % WIDTH - 1;
        if (j >= 0) {
          step[at] *= scales[j];
          step[at - 1 - j] -= centers[j] * step[at];
        }
      }
    }

    private static void centreClasses(double[] vector) {
      for (int j = 0; j < WIDTH; j++) {
        vector[j] = (vector[j] - vector[WIDTH + j]) / 2;
        vector[WIDTH + j] = -vector[j];
      }
    }
  }

  private VectorCheck() {}

  public static void run(Backend device) {
    try (VectorSpace space = device.openVectors()) {
      compare("vectors", results(space), results(VectorSpace.HOST), EXACT);
    }
  }

  private static double[] results(VectorSpace space) {
    double[][] whole = matrix(4, 2 * WIDTH);
    double[][] each = matrix(3, COLUMNS);
    Ridge ridge = new PlainRidge(COLUMNS, 0.5);
    Centring coordinates = new PlainCentring(each[0], each[1]);
    Vector a = space.wrap(whole[0]);
    Vector b = space.wrap(whole[1]);
    List<Scalar> numbers = List.of(a.dot(b), a.sumOfSquares(1, whole[2]), b.addRidge(ridge, a));
    a.combine(a, space.quotient(numbers.get(0), numbers.get(1)), b);
    b.scale(space.positiveOr(space.difference(numbers.get(1), numbers.get(2)), 0.5));
    a.gradientToScaled(coordinates);
    a.divide(new CentredDiagonal(each[2], whole[3]));
    a.stepToUser(coordinates);
    return Stream.of(a.read(), b.read(), numbers.stream().mapToDouble(Scalar::value).toArray())
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }
}
