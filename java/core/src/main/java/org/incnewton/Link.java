package org.incnewton;

import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.link.CloglogLink;
import org.incnewton.internal.link.IdentityLink;
import org.incnewton.internal.link.InverseLink;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.link.LogLink;
import org.incnewton.internal.link.LogitLink;
import org.incnewton.internal.link.ProbitLink;

/** How the mean μ of a label follows from the linear predictor η. See {@link Family#withLink}. */
public enum Link {
  /** η = μ. */
  IDENTITY(new IdentityLink()),
  /** η = log μ. */
  LOG(new LogLink()),
  /** η = log(μ / (1 − μ)). */
  LOGIT(new LogitLink()),
  /** μ = Φ(η), the normal distribution function. */
  PROBIT(new ProbitLink()),
  /** η = log(−log(1 − μ)). */
  CLOGLOG(new CloglogLink()),
  /** η = 1 / μ. */
  INVERSE(new InverseLink());

  private final LinkFunction function;

  Link(LinkFunction function) {
    this.function = function;
  }

  /**
   * The link whose {@link #toString} this is.
   *
   * @throws InvalidInputException if there is none
   */
  public static Link named(String name) {
    for (Link link : values()) {
      if (link.toString().equals(name)) {
        return link;
      }
    }
    throw new InvalidInputException(
        "there is no link " + Checks.quoted(name) + "; choose from " + listed(link -> true));
  }

  static String listed(Predicate<Link> wanted) {
    return Stream.of(values()).filter(wanted).map(Link::toString).collect(Collectors.joining(", "));
  }

  /** μ at a linear predictor. */
  public double mean(double margin) {
    return function.mean(margin).value();
  }

  LinkFunction function() {
    return function;
  }

  /** The name as the command takes it, such as {@code probit}. */
  @Override
  public String toString() {
    return function.name();
  }
}
