package org.incnewton.cli.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.incnewton.Glm;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import picocli.CommandLine.Option;

/** What holds the coefficients back. */
final class PenaltyOptions implements FitPart {
  @Option(
      names = "--l2",
      paramLabel = "X",
      description = "Adds X/2 times the squared coefficients to the summed loss. Default: 0.")
  double l2;

  @Option(
      names = "--l1",
      paramLabel = "X",
      description = "Adds X times the absolute coefficients, which sets some to 0. Default: 0.")
  double l1;

  @Option(
      names = "--standardize",
      description = "Penalise each coefficient times its column's standard deviation.")
  boolean standardize;

  @Option(
      names = "--penalty-factor",
      paramLabel = "A=0,B=2",
      description = "Multiplies a column's penalty. A category's name stands for all its levels.")
  List<String> factors = new ArrayList<>();

  @Option(names = "--lower", paramLabel = "A=0,B=-1", description = "Lower bounds on coefficients.")
  List<String> lower = new ArrayList<>();

  @Option(names = "--upper", paramLabel = "A=1,B=0", description = "Upper bounds on coefficients.")
  List<String> upper = new ArrayList<>();

  @Option(
      names = "--nonnegative",
      description = "Keep every coefficient but the intercept at 0 or more.")
  boolean nonNegative;

  /** One of Glm's settings for a column. */
  private interface Setting {
    Glm apply(Glm glm, String column, double value);
  }

  @Override
  public void check(FitCommand request) {
    String kinked =
        l1 > 0 ? "--l1" : nonNegative ? "--nonnegative" : !lower.isEmpty() ? "--lower" : "--upper";
    if (l1 > 0 || nonNegative || !lower.isEmpty() || !upper.isEmpty()) {
      request.solving.refuseIncremental(kinked, "needs a smooth objective");
    }
  }

  @Override
  public Glm applyTo(Glm base) {
    Glm ridge = Usage.of("--l2", () -> base.withL2(l2));
    Glm glm = Usage.of("--l1", () -> ridge.withL1(l1));
    glm = forEach("--penalty-factor", factors, Glm::withPenaltyFactor, glm);
    glm = forEach("--lower", lower, Glm::withLowerBound, glm);
    glm = forEach("--upper", upper, Glm::withUpperBound, glm);
    return glm.withStandardize(standardize).withNonNegative(nonNegative);
  }

  private static Glm forEach(String option, List<String> lists, Setting setting, Glm base) {
    Glm glm = base;
    for (Map.Entry<String, Double> one : NamedNumbers.parse(option, lists).entrySet()) {
      Glm before = glm;
      glm = Usage.of(option, () -> setting.apply(before, one.getKey(), one.getValue()));
    }
    return glm;
  }

  /** The first option given that makes the penalty more than one ridge for all columns. */
  Optional<String> beyondRidge() {
    return Stream.of(
            l1 > 0 ? "--l1" : "",
            standardize ? "--standardize" : "",
            factors.isEmpty() ? "" : "--penalty-factor",
            lower.isEmpty() ? "" : "--lower",
            upper.isEmpty() ? "" : "--upper",
            nonNegative ? "--nonnegative" : "")
        .filter(option -> !option.isEmpty())
        .findFirst();
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) {
    describe(fitted.fit().glm(), results);
    if (fitted.fit().l1() > 0 || nonNegative) {
      fitted.terms().addNonZeros(results);
    }
  }

  void describe(Glm glm, Results results) {
    List<String> scaling = new ArrayList<>();
    List<String> bounds = new ArrayList<>();
    if (standardize) {
      results.field("standardize", true);
      scaling.add("on standardised columns");
    }
    if (!factors.isEmpty()) {
      results.field("penaltyFactors", glm.penaltyFactors());
      scaling.add("with the factors " + NamedNumbers.show(glm.penaltyFactors(), " = "));
    }
    if (nonNegative) {
      results.field("nonNegative", true);
      bounds.add("every coefficient >= 0");
    }
    if (!lower.isEmpty()) {
      results.field("lower", glm.lowerBounds());
      bounds.add(NamedNumbers.show(glm.lowerBounds(), " >= "));
    }
    if (!upper.isEmpty()) {
      results.field("upper", glm.upperBounds());
      bounds.add(NamedNumbers.show(glm.upperBounds(), " <= "));
    }
    if (!scaling.isEmpty() && glm.l1() + glm.l2() > 0) {
      results.fact("Penalty", String.join(", ", scaling));
    }
    if (!bounds.isEmpty()) {
      results.fact("Bounds", String.join(", ", bounds));
    }
  }
}
