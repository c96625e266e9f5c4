package org.incnewton.internal.link;

/** η = log(μ / (1 − μ)). */
public record LogitLink() implements LinkFunction {
  @Override
  public String name() {
    return "logit";
  }

  @Override
  public double margin(double mean) {
    return Math.log(mean / (1 - mean));
  }

  @Override
  public Mean mean(double margin) {
    double odds = Math.exp(-Math.abs(margin));
    double mean = (margin > 0 ? 1 : odds) / (1 + odds);
    double complement = (margin > 0 ? odds : 1) / (1 + odds);
    return new Mean(mean, complement, mean * complement, mean * complement * (complement - mean));
  }

  @Override
  public boolean givesProbabilities() {
    return true;
  }
}
