package org.incnewton;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.stats.Analysis.Statistics;
import org.incnewton.internal.stats.Distributions;

/**
 * The result of {@link Inference#table}. It is immutable. A figure that does not exist is NaN, such
 * as the standard error of a dependent column or an absorbed level, or a tweedie model's AIC.
 */
public final class CoefficientTable {
  private static final int MOST_SHOWN = 100;

  private final Statistics statistics;
  private final GlmModel model;
  private final int width;
  private final double level;
  private final double critical;

  CoefficientTable(Statistics statistics, GlmModel model, double level) {
    this.model = model;
    this.statistics = statistics;
    this.level = level;
    width = model.columns() + 1;
    critical = Distributions.critical(level, statistics.testFreedom());
  }

  /**
   * The intercept of a model with one output.
   *
   * @throws IllegalStateException if the model has several outputs
   */
  public Term intercept() {
    return intercept(onlyOutput());
  }

  /**
   * The intercept of one of a multinomial model's classes, counted from 0.
   *
   * @throws IndexOutOfBoundsException if there is no such output
   */
  public Term intercept(int output) {
    return term(output, 0);
  }

  /**
   * A column's coefficient in a model with one output.
   *
   * @throws IllegalStateException if the model has several outputs
   * @throws IndexOutOfBoundsException if there is no such column
   */
  public Term coefficient(int column) {
    return coefficient(onlyOutput(), column);
  }

  /**
   * In a multinomial model, a class's difference from the mean over the classes.
   *
   * @throws IndexOutOfBoundsException if there is no such output or column
   */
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

  /** What a reader should know of the standard errors, such as that the clusters are few. */
  public List<String> warnings() {
    return statistics.warnings();
  }

  /**
   * Intervals for the model's predictions. There are none without standard errors or a mean, with
   * absorbed categories, or for a thousand columns or more.
   */
  public Optional<PredictionIntervals> predictionIntervals() {
    return Optional.ofNullable(statistics.marginSpread())
        .map(spread -> new PredictionIntervals(model, spread));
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

  /** As {@link GlmModel#columnNames}. */
  public List<String> columnNames() {
    return model.columnNames();
  }

  /** A line for each of the first terms, and then what the standard errors mean. */
  @Override
  public String toString() {
    // Beside absorbed levels the intercept is only one of them.
    int first = statistics.absorbedColumns() > 0 ? 1 : 0;
    int terms = statistics.estimates().length - statistics.absorbedColumns() - first;
    List<Term> shown =
        IntStream.range(first, first + Math.min(terms, MOST_SHOWN)).mapToObj(Term::new).toList();
    int longest = shown.stream().mapToInt(term -> term.name().length()).max().orElse(1);
    String name = "%-" + longest + "s";
    StringBuilder text =
        new StringBuilder(
            String.format(
                name + " %13s %13s %9s %9s\n",
                "",
                "estimate",
                "std. error",
                usesStudentsT() ? "t" : "z",
                "p"));
    for (Term term : shown) {
      text.append(
          String.format(
              Locale.ROOT,
              name + " %13.6g %13.6g %9.3f %9.3g\n",
              term.name(),
              term.estimate(),
              term.standardError(),
              term.statistic(),
              term.pValue()));
    }
    return text
        + (terms > MOST_SHOWN ? "and " + (terms - MOST_SHOWN) + " more terms\n" : "")
        + meaning();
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

    /** {@code (intercept)} or the column's name, and for a multinomial model the class after it. */
    public String name() {
      String column = at % width == 0 ? "(intercept)" : model.columnName(at % width - 1);
      return outputs() == 1
          ? column
          : column + " [" + Checks.plain(model.classes()[at / width]) + "]";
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
