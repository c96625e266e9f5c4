package org.incnewton.internal.curve;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.spi.CurveProblem.Hosted;

/**
 * The parameters that are not fixed, which are all that the methods see. So a fixed one needs no
 * derivative, as the power in x^b has none where x is negative.
 */
public final class FreeParameters {
  private final List<String> allNames;
  private final Box whole;
  private final int[] free;

  FreeParameters(List<String> allNames, Box whole) {
    this.allNames = allNames;
    this.whole = whole;
    free = IntStream.range(0, allNames.size()).filter(j -> !whole.isFixed(j)).toArray();
    if (free.length == 0) {
      throw new InvalidInputException("every parameter is fixed, which leaves nothing to fit");
    }
  }

  List<String> allNames() {
    return allNames;
  }

  List<String> names() {
    return Arrays.stream(free).mapToObj(allNames::get).toList();
  }

  Box box() {
    return new Box(select(whole.lower()), select(whole.upper()));
  }

  Map<String, Double> fixedValues() {
    Map<String, Double> values = new HashMap<>();
    for (int j = 0; j < allNames.size(); j++) {
      if (whole.isFixed(j)) {
        values.put(allNames.get(j), whole.lower()[j]);
      }
    }
    return values;
  }

  double[] select(double[] all) {
    return Arrays.stream(free).mapToDouble(j -> all[j]).toArray();
  }

  /** A point of the free parameters, with the fixed ones put back. */
  double[] expand(double[] point) {
    return spread(point, whole.lower().clone());
  }

  /** A fixed parameter has no standard error. */
  Uncertainty expand(Uncertainty part) {
    double[] none = new double[allNames.size()];
    Arrays.fill(none, Double.NaN);
    double[][] covariance = new double[none.length][];
    Arrays.setAll(covariance, j -> none.clone());
    for (int k = 0; k < free.length; k++) {
      spread(part.covariance()[k], covariance[free[k]]);
    }
    return new Uncertainty(
        covariance,
        spread(part.errors(), none),
        part.scatter(),
        part.degreesOfFreedom(),
        Arrays.stream(part.undetermined()).map(k -> free[k]).toArray(),
        Arrays.stream(part.atBounds()).map(k -> free[k]).toArray());
  }

  /** A function of all the parameters, as one of the free ones. It serves one thread. */
  Hosted restrict(Hosted function) {
    if (free.length == allNames.size()) {
      return function;
    }
    double[] point = whole.lower().clone();
    double[] slopes = new double[point.length];
    return (row, parameters, gradient) -> {
      double residual = function.evaluate(row, spread(parameters, point), slopes);
      for (int k = 0; k < free.length; k++) {
        gradient[k] = slopes[free[k]];
      }
      return residual;
    };
  }

  private double[] spread(double[] values, double[] into) {
    for (int k = 0; k < free.length; k++) {
      into[free[k]] = values[k];
    }
    return into;
  }
}
