package org.incnewton.tests.paper;

import static org.incnewton.tests.paper.Dense.dot;
import static org.incnewton.tests.paper.Dense.identity;
import static org.incnewton.tests.paper.Dense.outer;
import static org.incnewton.tests.paper.Dense.plus;
import static org.incnewton.tests.paper.Dense.times;

import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.incnewton.Component;
import org.incnewton.Derivatives;

/** A component written out as three functions, and the sums that the tests use. */
record Term(
    ToDoubleFunction<double[]> value,
    Function<double[], double[]> gradient,
    Function<double[], double[][]> hessian)
    implements Component {

  @Override
  public double evaluate(double[] x, Derivatives derivatives) {
    if (derivatives.wantsHessian()) {
      derivatives.addDense(hessian.apply(x));
    }
    return withoutHessian().evaluate(x, derivatives);
  }

  Component withoutHessian() {
    return (x, derivatives) -> {
      System.arraycopy(gradient.apply(x), 0, derivatives.gradient(), 0, x.length);
      return value.applyAsDouble(x);
    };
  }

  /** xᵀAx / 2 + b·x. */
  static Term quadratic(double[][] a, double[] b) {
    return new Term(x -> dot(x, times(a, x)) / 2 + dot(b, x), x -> plus(times(a, x), 1, b), x -> a);
  }

  /** ‖x‖² / 2 + log cosh(a·x − shift). For a unit vector a, c = 1 and C = 2. */
  static Term logCosh(double[] a, double shift) {
    return new Term(
        x -> dot(x, x) / 2 + Math.log1p(2 * Math.pow(Math.sinh((dot(a, x) - shift) / 2), 2)),
        x -> plus(x, Math.tanh(dot(a, x) - shift), a),
        x -> plus(identity(x.length, 1), Math.pow(Math.cosh(dot(a, x) - shift), -2), outer(1, a)));
  }

  /** Five of those in three unknowns. With no noise they share the minimiser 0. */
  static List<Term> fiveLogCosh(double noise) {
    Random random = new Random(1);
    return Stream.generate(() -> gaussian(random, 3))
        .limit(5)
        .map(a -> logCosh(times(1 / Dense.norm(a), a), noise * random.nextGaussian()))
        .toList();
  }

  static Term logistic(double[] a, double y) {
    return new Term(
        x -> Math.log1p(Math.exp(dot(a, x))) - y * dot(a, x),
        x -> times(1 / (1 + Math.exp(-dot(a, x))) - y, a),
        x -> outer(0.25 / Math.pow(Math.cosh(dot(a, x) / 2), 2), a));
  }

  static Term sumOf(List<Term> terms) {
    return new Term(
        x -> terms.stream().mapToDouble(term -> term.value.applyAsDouble(x)).sum(),
        x -> terms.stream().map(t -> t.gradient.apply(x)).reduce((a, b) -> plus(a, 1, b)).get(),
        x -> terms.stream().map(t -> t.hessian.apply(x)).reduce((a, b) -> plus(a, 1, b)).get());
  }

  /** By Newton's method from 0, with half steps at first. */
  double[] minimiser(int dimension) {
    double[] x = new double[dimension];
    for (int step = 0; step < 20; step++) {
      x = plus(x, step < 10 ? -0.5 : -1, Dense.solve(hessian.apply(x), gradient.apply(x)));
    }
    return x;
  }

  static double[] gaussian(Random random, int length) {
    return Stream.generate(random::nextGaussian).limit(length).mapToDouble(d -> d).toArray();
  }
}
