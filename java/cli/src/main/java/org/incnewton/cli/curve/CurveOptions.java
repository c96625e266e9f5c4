package org.incnewton.cli.curve;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.incnewton.Curve;
import org.incnewton.InvalidInputException;
import org.incnewton.RobustLoss;
import org.incnewton.cli.results.Results;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.io.DataReader;
import org.incnewton.io.internal.Wording;
import picocli.CommandLine.Option;

/** What {@code curve} fits: a formula, its start, its columns and its loss. */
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
      required = true,
      paramLabel = "A=1,B=2",
      description = "Names the parameters, and gives each a first guess.")
  List<String> starts = new ArrayList<>();

  @Option(
      names = "--target",
      paramLabel = "COL",
      description = "The column to fit, by name or by position from 1.")
  @Nullable
  String target;

  @Option(
      names = "--weights",
      paramLabel = "COL",
      description = "Multiplies each row's loss; usually 1 / variance.")
  @Nullable
  String weights;

  @Option(
      names = "--robust-loss",
      paramLabel = "NAME",
      description = "Limit the pull of outliers: huber, soft-l1 or cauchy. It needs --scale.")
  @Nullable
  String robust;

  @Option(
      names = "--scale",
      paramLabel = "S",
      description = "For --robust-loss: the size of residual at which outliers begin.")
  @Nullable
  Double scale;

  /** The parameters in the order given. */
  Map<String, Double> start() {
    Map<String, Double> start = new LinkedHashMap<>();
    for (String entry : String.join(",", starts).split(",")) {
      int sign = entry.lastIndexOf('=');
      String name = entry.substring(0, Math.max(sign, 0)).strip().replace("`", "");
      String value = entry.substring(sign + 1).strip().replace('−', '-');
      if (name.isEmpty() || !value.matches(NUMBER)) {
        throw new InvalidInputException(
            "--start takes NAME=NUMBER, such as b1=500,b2=1e-4, but has " + Wording.quote(entry));
      }
      if (start.put(name, Double.valueOf(value)) != null) {
        throw new InvalidInputException("--start gives " + Wording.quote(name) + " twice");
      }
    }
    return start;
  }

  Curve curve(List<String> parameters) {
    return Curve.of(formula, parameters.toArray(new String[0])).withLoss(loss());
  }

  private RobustLoss loss() {
    if (robust == null && scale == null) {
      return RobustLoss.none();
    }
    if (robust == null || scale == null) {
      throw new InvalidInputException(
          "--robust-loss and --scale go together; the scale is the size of residual at which outliers"
              + " begin, in the target's units");
    }
    return switch (robust.toLowerCase(Locale.ROOT)) {
      case "huber" -> RobustLoss.huber(scale);
      case "soft-l1" -> RobustLoss.softL1(scale);
      case "cauchy" -> RobustLoss.cauchy(scale);
      default ->
          throw new InvalidInputException(
              "--robust-loss takes huber, soft-l1 or cauchy, but has " + Wording.quote(robust));
    };
  }

  DataReader applyTo(DataReader base) {
    DataReader reader = target == null ? base : base.withTarget(target);
    return weights == null ? reader : reader.withWeights(weights);
  }

  void describe(Results results, String targetName) {
    results.field("formula", formula);
    results.fact("Model", targetName + " = " + formula.strip().replaceAll("\\s+", " "));
    if (robust != null && scale != null) {
      results.fact("Loss", robust.toLowerCase(Locale.ROOT) + ", scale " + Checks.plain(scale));
    }
  }
}
