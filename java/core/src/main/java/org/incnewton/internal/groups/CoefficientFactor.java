package org.incnewton.internal.groups;

import java.util.Arrays;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.Precision;

/**
 * A {@link FaceFactor} of the Hessian itself, for a face with fewer coefficients than there are
 * rows.
 */
final class CoefficientFactor implements FaceFactor {
  private final int[] places;
  private final Curvature matrix;

  /** The norm's curvatures are by group, and the shift by place. */
  CoefficientFactor(
      Backend backend,
      GroupSet set,
      Face face,
      LossCurvature curvature,
      double[] curvatures,
      double[] shift) {
    places = set.places(face::holds);
    int[] directions = new int[set.size()];
    double[] ones = new double[set.size()];
    Arrays.fill(directions, -1);
    Arrays.fill(ones, 1);
    int[] groups = set.penalty.groups();
    double[][] norm = new double[places.length][places.length];
    for (int a = 0; a < places.length; a++) {
      int place = places[a];
      directions[place] = a;
      for (int b = a; b < places.length; b++) {
        if (groups[places[b]] == groups[place]) {
          norm[a][b] =
              curvatures[groups[place]]
                  * ((a == b ? 1 : 0) - face.directions[place] * face.directions[places[b]]);
        }
      }
    }
    matrix = backend.curvature(places.length, Precision.FLOAT64);
    matrix.addMatrix(norm);
    new DirectionGram(set, directions, ones, places.length).addTo(matrix, curvature);
    DirectionGram.factor(
        matrix, Arrays.stream(places).mapToDouble(place -> shift[place]).toArray());
  }

  @Override
  public void solve(double[] vector, DesignOperator design) {
    double[] packed = Arrays.stream(places).mapToDouble(place -> vector[place]).toArray();
    matrix.solve(packed);
    for (int a = 0; a < places.length; a++) {
      vector[places[a]] = packed[a];
    }
  }

  @Override
  public void close() {
    matrix.close();
  }
}
