package org.incnewton.internal.link;

import org.incnewton.internal.special.Normal;

/** μ = Φ(η), the normal distribution function. */
public record ProbitLink() implements LinkFunction {
  @Override
  public String name() {
    return "probit";
  }

  @Override
  public double margin(double mean) {
    return Normal.quantile(mean);
  }

  @Override
  public Mean mean(double margin) {
    double tail = Normal.upperTail(Math.abs(margin));
    double density = Normal.density(margin);
    return new Mean(
        margin > 0 ? 1 - tail : tail, margin > 0 ? tail : 1 - tail, density, -margin * density);
  }

  @Override
  public boolean givesProbabilities() {
    return true;
  }

  /**
   * By the asymptotic series of the density over the tail, which is exact to rounding so far out.
   */
  @Override
  public Surprise farSurprise(double margin) {
    double size = Math.abs(margin);
    double u = 1 / (size * size);
    double excess = (1 - u * (2 - u * (10 - u * (74 - 706 * u)))) / size;
    double ratio = size + excess;
    return new Surprise(
        size * size / 2 + Math.log(Math.sqrt(2 * Math.PI) * ratio),
        Math.copySign(ratio, margin),
        ratio * excess);
  }
}
