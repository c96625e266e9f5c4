package org.incnewton.cli.curve;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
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
      paramLabel = "A=1,B=2",
      description = "First guesses for some parameters or all. The others are searched for.")
  List<String> starts = new ArrayList<>();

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
    Map<String, Double> start = new LinkedHashMap<>();
    for (String entry : starts.isEmpty() ? new String[0] : String.join(",", starts).split(",")) {
      int sign = entry.lastIndexOf('=');
      String name = entry.substring(0, Math.max(sign, 0)).strip().replace("`", "");
      String value = entry.substring(sign + 1).strip().replace('−', '-');
      if (name.isEmpty() || !value.matches(NUMBER)) {
        throw new InvalidInputException(
            "--start takes NAME=NUMBER, such as b1=500,b2=1e-4, but has " + Words.quote(entry));
      }
      if (start.put(name, Double.valueOf(value)) != null) {
        throw new InvalidInputException("--start gives " + Words.quote(name) + " twice");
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
