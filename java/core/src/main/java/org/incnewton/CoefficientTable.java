package org.incnewton;

import java.util.Locale;
import java.util.Objects;
import org.incnewton.internal.stats.Analysis.Statistics;
import org.incnewton.internal.stats.Distributions;

/**
 * The result of {@link Inference#table}. It is immutable. A figure that does not exist is NaN, such
 * as the standard error of a dependent column, or a tweedie model's AIC.
 */
public final class CoefficientTable {
  private final Statistics statistics;
  private final int width;
  private final double level;
  private final double critical;

  CoefficientTable(Statistics statistics, int columns, double level) {
    this.statistics = statistics;
    this.level = level;
    width = columns + 1;
    critical = Distributions.critical(level, statistics.testFreedom());
  }

  /** The intercept of a model with one output. */
  public Term intercept() {
    return intercept(onlyOutput());
  }

  /** The intercept of one of a multinomial model's classes, counted from 0. */
  public Term intercept(int output) {
    return term(output, 0);
  }

  /** A column's coefficient in a model with one output. */
  public Term coefficient(int column) {
    return coefficient(onlyOutput(), column);
  }

  /** In a multinomial model, a class's difference from the mean over the classes. */
  public Term coefficient(int output, int column) {
    return term(output, 1 + Objects.checkIndex(column, width - 1));
  }

  /** If not, {@link #meaning} says why. */
  public boolean hasStandardErrors() {
    return statistics.hasErrors();
  }

  /** What the standard errors mean, or why there are none. */
  public String meaning() {
    return statistics.meaning();
  }

  /** Whether tests and intervals use Student's t, because the dispersion is estimated; else z. */
  public boolean usesStudentsT() {
    return statistics.testFreedom() != Double.POSITIVE_INFINITY;
  }

  /** The intervals' confidence. */
  public double level() {
    return level;
  }

  /** Twice the summed loss above that of perfect predictions. No penalty counts. */
  public double deviance() {
    return statistics.deviance();
  }

  /** The deviance of the intercept and the offsets alone. */
  public double nullDeviance() {
    return statistics.nullDeviance();
  }

  /** Pearson's estimate for gaussian, gamma and tweedie; 1 for the other likelihoods. */
  public double dispersion() {
    return statistics.dispersion();
  }

  /** Akaike's criterion as R counts it. Under a ridge it counts the effective parameters. */
  public double aic() {
    return statistics.aic();
  }

  /** The observations less the parameters, or under a ridge less the effective ones. */
  public double residualDegreesOfFreedom() {
    return statistics.residualFreedom();
  }

  private Term term(int output, int position) {
    return new Term(Objects.checkIndex(output, outputs()) * width + position);
  }

  private int outputs() {
    return statistics.estimates().length / width;
  }

  private int onlyOutput() {
    if (outputs() > 1) {
      throw new IllegalStateException("a multinomial model has an output for each class: name one");
    }
    return 0;
  }

  /** One line of the table. */
  public final class Term {
    private final int at;

    private Term(int at) {
      this.at = at;
    }

    public double estimate() {
      return statistics.estimates()[at];
    }

    public double standardError() {
      return statistics.errors()[at];
    }

    /** z or t: the estimate in standard errors. A penalised fit has none. */
    public double statistic() {
      return statistics.tested() ? estimate() / standardError() : Double.NaN;
    }

    /** Two-sided, for the hypothesis that the coefficient is 0. */
    public double pValue() {
      return Distributions.twoSided(statistic(), statistics.testFreedom());
    }

    /** The lower end of the Wald interval. */
    public double lower() {
      return estimate() - critical * standardError();
    }

    public double upper() {
      return estimate() + critical * standardError();
    }

    @Override
    public String toString() {
      return String.format(Locale.ROOT, "%.6g (standard error %.6g)", estimate(), standardError());
    }
  }
}
