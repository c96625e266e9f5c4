package org.incnewton.cli.report;

import org.incnewton.GlmModel;
import org.incnewton.io.SplineTerm;

/** A spline as its fitted curve, which its coefficients alone do not show. */
final class SplineChart {
  private static final int STEPS = 100;
  private static final int FEWEST_STEPS_IN_A_PIECE = 10;

  /** As many as the style sheet has colours. */
  private static final int MOST_CURVES = 8;

  private SplineChart() {}

  static Html of(SplineTerm spline, GlmModel model, Effects scale) {
    double[] knots = spline.knots();
    double[] xs = places(knots);
    double[][] curves = new double[Math.min(model.outputs(), MOST_CURVES)][];
    for (int output = 0; output < curves.length; output++) {
      curves[output] = curve(spline, model.coefficients(output), scale.steps(), xs);
    }
    Chart chart =
        new Chart(
            Axis.linear(spline.variable(), xs),
            Axis.linear("Effect on " + scale.terms().scaleName(), curves));
    if (model.outputs() == 1) {
      chart
          .line(xs, curves[0])
          .points(knots, curve(spline, model.coefficients(), scale.steps(), knots));
    } else {
      for (int output = 0; output < curves.length; output++) {
        chart.series(xs, curves[output], scale.terms().outputName(output), output);
      }
    }
    String caption =
        "This term alone, less its mean over the fitted rows."
            + (model.outputs() == 1 ? " The points are its knots." : "")
            + (curves.length < model.outputs() ? " The first " + MOST_CURVES + " are drawn." : "");
    return chart.section("spline-" + spline.firstColumn(), spline.name(), caption);
  }

  /** As many in each piece, since knots crowd where the rows do, and the curve bends there. */
  private static double[] places(double[] knots) {
    int steps = Math.max(FEWEST_STEPS_IN_A_PIECE, STEPS / (knots.length - 1));
    double[] xs = new double[steps * (knots.length - 1) + 1];
    for (int k = 0; k < xs.length; k++) {
      int piece = Math.min(k / steps, knots.length - 2);
      xs[k] = knots[piece] + (knots[piece + 1] - knots[piece]) * (k - piece * steps) / steps;
    }
    return xs;
  }

  private static double[] curve(
      SplineTerm spline, double[] coefficients, ColumnSteps columns, double[] xs) {
    double[] ys = new double[xs.length];
    for (int k = 0; k < xs.length; k++) {
      double[] basis = spline.basisAt(xs[k]);
      for (int own = 0; own < basis.length; own++) {
        int column = spline.firstColumn() + own;
        ys[k] += coefficients[column] * (basis[own] - columns.mean(column));
      }
    }
    return ys;
  }
}
