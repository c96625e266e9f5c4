package org.incnewton.cli.curve;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.incnewton.Curve;
import org.incnewton.CurveFit;
import org.incnewton.InvalidInputException;
import org.incnewton.RobustLoss;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.DataReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code curve} fits: a formula, its start and bounds, its columns and its loss. */
final class CurveOptions {
  private static final String NUMBER = "[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?";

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

  @Option(
      names = "--robust-loss",
      paramLabel = "NAME",
      description = "Limit the pull of outliers: huber, soft-l1 or cauchy. It needs --scale.")
  @Nullable String robust;

  @Option(
      names = "--scale",
      paramLabel = "S",
      description = "For --robust-loss: the size of residual at which outliers begin, or auto.")
  @Nullable String scale;

  /** The first guesses, in the order given. */
  Map<String, Double> start() {
    return values("--start", starts, Map.of());
  }

  Map<String, Double> fixed() {
    return values("--fix", fixed, start());
  }

  /** Reads NAME=NUMBER entries. A name alone has its value in {@code known}, if it is there. */
  private static Map<String, Double> values(
      String flag, List<String> entries, Map<String, Double> known) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (String entry : entries.isEmpty() ? new String[0] : String.join(",", entries).split(",")) {
      int sign = entry.lastIndexOf('=');
      String name = (sign < 0 ? entry : entry.substring(0, sign)).strip().replace("`", "");
      String number = entry.substring(sign + 1).strip().replace('−', '-');
      Double value =
          sign < 0 ? known.get(name) : number.matches(NUMBER) ? Double.valueOf(number) : null;
      if (name.isEmpty() || value == null) {
        throw new InvalidInputException(
            flag + " takes NAME=NUMBER, such as b1=500,b2=1e-4, but has " + Words.quote(entry));
      }
      if (values.put(name, value) != null) {
        throw new InvalidInputException(flag + " gives " + Words.quote(name) + " twice");
      }
    }
    return values;
  }

  Curve curve(List<String> parameters) {
    Curve curve = Curve.of(formula, parameters.toArray(new String[0])).withLoss(loss());
    for (Map.Entry<String, Double> entry : fixed().entrySet()) {
      curve = curve.withFixed(entry.getKey(), entry.getValue());
    }
    Map<String, Double> least = values("--lower", lower, Map.of());
    Map<String, Double> most = values("--upper", upper, Map.of());
    for (String name : Stream.concat(least.keySet().stream(), most.keySet().stream()).toList()) {
      curve =
          curve.withBounds(
              name,
              least.getOrDefault(name, Double.NEGATIVE_INFINITY),
              most.getOrDefault(name, Double.POSITIVE_INFINITY));
    }
    return curve;
  }

  private RobustLoss loss() {
    if (robust == null && scale == null) {
      return RobustLoss.none();
    }
    if (robust == null || scale == null) {
      throw new InvalidInputException(
          "--robust-loss and --scale go together; the scale is the size of residual at which outliers"
              + " begin, in the target's units, or auto");
    }
    if (scale.equalsIgnoreCase("auto")) {
      return loss(robust, 1).withEstimatedScale();
    }
    if (!scale.strip().matches(NUMBER)) {
      throw new InvalidInputException(
          "--scale takes a number above 0 or auto, but has " + Words.quote(scale));
    }
    return loss(robust, Double.parseDouble(scale));
  }

  private static RobustLoss loss(String robust, double scale) {
    return switch (robust.toLowerCase(Locale.ROOT)) {
      case "huber" -> RobustLoss.huber(scale);
      case "soft-l1" -> RobustLoss.softL1(scale);
      case "cauchy" -> RobustLoss.cauchy(scale);
      default ->
          throw new InvalidInputException(
              "--robust-loss takes huber, soft-l1 or cauchy, but has " + Words.quote(robust));
    };
  }

  DataReader applyTo(DataReader base) {
    DataReader reader = target == null ? base : base.withTarget(target);
    return weights == null ? reader : reader.withWeights(weights);
  }

  void describe(Results results, String targetName, CurveFit fit) {
    results.field("formula", formula);
    results.fact("Model", targetName + " = " + formula.strip().replaceAll("\\s+", " "));
    if (robust != null && scale != null) {
      String size =
          scale.equalsIgnoreCase("auto")
              ? TextTable.number(fit.scale(), 6) + " (estimated)"
              : scale;
      results.field("scale", fit.scale());
      results.fact("Loss", robust.toLowerCase(Locale.ROOT) + ", scale " + size);
    }
  }
}
