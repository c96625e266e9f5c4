package org.incnewton.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.basis.Spline;
import org.incnewton.io.internal.design.FormulaSchema;
import org.incnewton.io.internal.design.Interaction;
import org.incnewton.io.internal.design.Variable.Measure;

/** A formula's term that is a spline of one number, such as {@code ns(age, 4)}. It is immutable. */
public final class SplineTerm {
  private final Measure measure;
  private final Spline spline;
  private final int firstColumn;

  private SplineTerm(Measure measure, Spline spline, int firstColumn) {
    this.measure = measure;
    this.spline = spline;
    this.firstColumn = firstColumn;
  }

  static List<SplineTerm> of(Schema schema) {
    List<SplineTerm> found = new ArrayList<>();
    int first = 0;
    for (Interaction term :
        schema instanceof FormulaSchema formula ? formula.terms() : List.<Interaction>of()) {
      if (term.parts().size() == 1
          && term.parts().get(0).variable() instanceof Measure measure
          && measure.basis() instanceof Spline spline) {
        found.add(new SplineTerm(measure, spline, first));
      }
      first += term.columns();
    }
    return found;
  }

  /** As {@link Encoding#columnTerms} has it. */
  public String name() {
    return measure.name();
  }

  /** The number that it is a function of, such as {@code age} or {@code log(price)}. */
  public String variable() {
    return measure.value().title();
  }

  /** The place of its first column in the data set. The others follow. */
  public int firstColumn() {
    return firstColumn;
  }

  /** In rising order, with the two boundary knots. */
  public double[] knots() {
    return spline.knots().clone();
  }

  /** Its columns' values at x. With the model's coefficients they give the fitted curve. */
  public double[] basisAt(double x) {
    double[][] columns = new double[spline.columns()][1];
    spline.evaluate(x, columns, 0);
    return Arrays.stream(columns).mapToDouble(column -> column[0]).toArray();
  }
}
