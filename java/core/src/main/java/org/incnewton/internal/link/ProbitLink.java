package org.incnewton.internal.link;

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
}
