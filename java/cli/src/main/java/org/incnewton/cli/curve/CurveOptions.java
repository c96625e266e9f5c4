package org.incnewton.cli.curve;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.incnewton.Curve;
import org.incnewton.CurveFit;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.solver.NamedValues;
import org.incnewton.cli.solver.RobustLossOptions;
import org.incnewton.io.DataReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code curve} fits: a formula, its start and bounds, its columns and its loss. */
final class CurveOptions {
  @Option(
      names = "--formula",
      required = true,
      paramLabel = "TEXT",
      description = "The curve, in columns and parameters, such as 'a*exp(-k*x) + c'.")
  String formula = "";

  @Option(
      names = "--start",
      paramLabel = "A=1,B=2",
      description = "First guesses for some parameters or all. The others are searched for.")
  List<String> starts = new ArrayList<>();

  @Option(
      names = "--fix",
      paramLabel = "A=1,B",
      description = "Hold parameters at these values, or at those of --start.")
  List<String> fixed = new ArrayList<>();

  @Option(names = "--lower", paramLabel = "A=0", description = "The least values of parameters.")
  List<String> lower = new ArrayList<>();

  @Option(names = "--upper", paramLabel = "A=1", description = "The largest values of parameters.")
  List<String> upper = new ArrayList<>();

  @Option(
      names = "--target",
      paramLabel = "COL",
      description = "The column to fit, by name or by position from 1.")
  @Nullable String target;

  @Option(
      names = "--weights",
      paramLabel = "COL",
      description = "Multiplies each row's loss; usually 1 / variance.")
  @Nullable String weights;

  @Mixin RobustLossOptions robust = new RobustLossOptions();

  /** The first guesses, in the order given. */
  Map<String, Double> start() {
    return NamedValues.parse("--start", starts, Map.of());
  }

  Map<String, Double> fixed() {
    return NamedValues.parse("--fix", fixed, start());
  }

  Curve curve(List<String> parameters) {
    Curve curve = Curve.of(formula, parameters.toArray(new String[0])).withLoss(robust.loss());
    for (Map.Entry<String, Double> entry : fixed().entrySet()) {
      curve = curve.withFixed(entry.getKey(), entry.getValue());
    }
    Map<String, Double> least = NamedValues.parse("--lower", lower, Map.of());
    Map<String, Double> most = NamedValues.parse("--upper", upper, Map.of());
    for (String name : Stream.concat(least.keySet().stream(), most.keySet().stream()).toList()) {
      curve =
          curve.withBounds(
              name,
              least.getOrDefault(name, Double.NEGATIVE_INFINITY),
              most.getOrDefault(name, Double.POSITIVE_INFINITY));
    }
    return curve;
  }

  DataReader applyTo(DataReader base) {
    DataReader reader = target == null ? base : base.withTarget(target);
    return weights == null ? reader : reader.withWeights(weights);
  }

  void describe(Results results, String targetName, CurveFit fit) {
    results.field("formula", formula);
    results.fact("Model", targetName + " = " + formula.strip().replaceAll("\\s+", " "));
    if (robust.isGiven()) {
      results.field("scale", fit.scale());
      results.fact("Loss", robust.describe(TextTable.number(fit.scale(), 6)));
    }
  }
}
