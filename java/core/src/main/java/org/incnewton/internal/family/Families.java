package org.incnewton.internal.family;

import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;

/** The built-in families, each with its usual parameter. */
public final class Families {
  private static final List<ResponseFamily> ALL =
      List.of(
          new Gaussian(),
          new Binomial(),
          new Multinomial(),
          new Poisson(),
          new Gamma(),
          new InverseGaussian(),
          new Tweedie(Tweedie.USUAL_POWER),
          new NegativeBinomial(NegativeBinomial.USUAL_THETA),
          new Huber(Huber.USUAL_DELTA),
          new SquaredHinge(),
          new Cox(true));

  private Families() {}

  public static List<String> names() {
    return ALL.stream().map(ResponseFamily::name).toList();
  }

  public static ResponseFamily named(String name) {
    for (ResponseFamily family : ALL) {
      if (family.name().equals(name)) {
        return family;
      }
    }
    throw new InvalidInputException(
        "there is no family "
            + Checks.quoted(name)
            + "; choose from "
            + String.join(", ", names()));
  }
}
