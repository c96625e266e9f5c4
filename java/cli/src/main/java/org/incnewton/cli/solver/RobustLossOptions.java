package org.incnewton.cli.solver;

import java.util.Locale;
import org.incnewton.InvalidInputException;
import org.incnewton.RobustLoss;
import org.incnewton.cli.terminal.Words;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The loss of a residual, for the commands that sum squares. */
public final class RobustLossOptions {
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

  public boolean isGiven() {
    return robust != null || scale != null;
  }

  public RobustLoss loss() {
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
    Double size = NamedValues.number(scale);
    if (size == null) {
      throw new InvalidInputException(
          "--scale takes a number above 0 or auto, but has " + Words.quote(scale));
    }
    return loss(robust, size);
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

  /** The loss and its scale, which is {@code estimate} where none was given. */
  public String describe(String estimate) {
    String size = "auto".equalsIgnoreCase(scale) ? estimate + " (estimated)" : scale;
    return String.valueOf(robust).toLowerCase(Locale.ROOT) + ", scale " + size;
  }
}
