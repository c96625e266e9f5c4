package org.incnewton.cli.fit;

import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.InvalidInputException;
import org.incnewton.Link;
import org.incnewton.Ties;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.ModelFitter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The loss: a family, its link and its parameter; and the intercept. */
final class ModelOptions implements FitPart {
  /** Stands for a parameter that is to be estimated. Nobody would type it. */
  private static final double AUTO = -Double.MAX_VALUE;

  /** For the help and for completion. */
  static final class FamilyNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Family.names().iterator();
    }
  }

  /** Reads {@code auto} as {@link #AUTO}. */
  static final class NumberOrAuto implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      try {
        return text.equalsIgnoreCase("auto") ? AUTO : Double.parseDouble(text);
      } catch (NumberFormatException notNumber) {
        throw new TypeConversionException("'" + text + "' is neither a number nor auto");
      }
    }
  }

  static final class LinkNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.of(Link.values()).map(Link::toString).iterator();
    }
  }

  @Option(
      names = "--family",
      paramLabel = "NAME",
      completionCandidates = FamilyNames.class,
      description =
          "One of ${COMPLETION-CANDIDATES}. Default: inferred from the target, where that is plain.")
  @Nullable String family;

  @Option(
      names = "--link",
      paramLabel = "NAME",
      completionCandidates = LinkNames.class,
      description = "One of ${COMPLETION-CANDIDATES}. Default: the family's usual one.")
  @Nullable String link;

  @Option(
      names = "--loss",
      paramLabel = "FORMULA",
      description = "Your own loss in place of a family, in eta and y: 'log(cosh(y - eta))'.")
  @Nullable String loss;

  @Option(
      names = "--power",
      paramLabel = "P",
      description = "For tweedie: between 1 and 2. Default: 1.5.")
  @Nullable Double power;

  @Option(
      names = "--theta",
      paramLabel = "T",
      converter = NumberOrAuto.class,
      description =
          "For negative-binomial: the variance is mean + mean^2 / T; auto estimates it. Default: 1.")
  @Nullable Double theta;

  @Option(
      names = "--delta",
      paramLabel = "D",
      converter = NumberOrAuto.class,
      description =
          "For huber: where the loss turns linear; auto fits it to the noise. Default: 1.345.")
  @Nullable Double delta;

  @Option(
      names = "--ties",
      paramLabel = "efron|breslow",
      description = "For cox: how events that share a time are treated. Default: efron.")
  @Nullable Ties ties;

  @Option(names = "--no-intercept", description = "Fit without an intercept.")
  boolean noIntercept;

  @Override
  public void check(FitCommand request) {
    Usage.require(loss == null || family == null, "give --loss or --family, but not both");
    Usage.require(loss == null || link == null, "--link cannot go with --loss, which is in eta");
    Family named = namedFamily();
    if (named != null && estimates()) {
      String option = "--" + named.parameterName().orElseThrow() + " auto cannot go with ";
      Usage.require(!request.scale.stream, option + "--stream: it needs all the rows in memory");
      String series =
          request.search.cv != null ? "--cv" : request.search.steps != null ? "--path" : "";
      Usage.require(
          series.isEmpty(), option + series + "; estimate it first, and then give its value");
    }
    Link wanted = namedLink();
    if (named != null && wanted != null) {
      Usage.of("--link " + wanted + " with --family " + named.name(), () -> named.withLink(wanted));
    }
  }

  private boolean estimates() {
    return Stream.of(power, theta, delta).anyMatch(value -> value != null && value == AUTO);
  }

  /** The family that was asked for, if any, under its usual link. */
  @Nullable Family namedFamily() {
    Family named = family == null ? null : Family.named(family.toLowerCase(Locale.ROOT));
    named = withParameter(named, "power", power);
    named = withParameter(named, "theta", theta);
    named = withParameter(named, "delta", delta);
    if (ties != null) {
      Usage.require(
          loss == null && (named == null || named.takesEvents()), "--ties goes with --family cox");
      return Family.cox(ties);
    }
    return loss == null ? named : Family.custom(loss);
  }

  @Nullable Link namedLink() {
    return link == null ? null : Link.named(link.toLowerCase(Locale.ROOT));
  }

  private static @Nullable Family withParameter(
      @Nullable Family family, String parameter, @Nullable Double value) {
    Optional<String> wanted = Optional.of(parameter);
    if (value == null) {
      return family;
    } else if (family != null && family.parameterName().equals(wanted)) {
      return value == AUTO ? family : Family.named(family.name(), value);
    }
    List<String> takers =
        Family.names().stream()
            .filter(name -> Family.named(name).parameterName().equals(wanted))
            .toList();
    throw new InvalidInputException(
        "--" + parameter + " goes with --family " + String.join(" or ", takers));
  }

  @Override
  public ModelFitter applyTo(ModelFitter base) {
    Family named = namedFamily();
    Link wanted = namedLink();
    ModelFitter fitter = named == null ? base : base.withFamily(named);
    return wanted == null ? fitter : fitter.withLink(wanted);
  }

  void noteIfInferred(Family chosen, Terminal terminal) {
    if (family == null && loss == null && !chosen.takesEvents()) {
      terminal.note("the target suggests --family " + chosen.name() + ", so that is used");
    }
  }

  @Override
  public Glm applyTo(Glm glm) {
    return (noIntercept ? glm.withIntercept(false) : glm).withEstimatedParameter(estimates());
  }
}
