package org.incnewton.internal.sum;

import java.util.function.IntFunction;
import org.incnewton.Component;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;

/** What {@link org.incnewton.FiniteSum} holds. */
public record SumSpec(
    int dimension,
    int count,
    IntFunction<? extends Component> components,
    double l2,
    double prior,
    EigenvalueBounds estimates) {

  public double[] checkedCopy(double[] point) {
    Checks.sameCount("entries in the point", point.length, "unknowns", dimension);
    for (int j = 0; j < point.length; j++) {
      if (!Double.isFinite(point[j])) {
        throw new InvalidInputException("entry " + j + " of the point is " + point[j]);
      }
    }
    return point.clone();
  }
}
