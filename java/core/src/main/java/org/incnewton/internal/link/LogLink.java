package org.incnewton.internal.link;

/** η = log μ. */
public record LogLink() implements LinkFunction {
  @Override
  public String name() {
    return "log";
  }

  @Override
  public double margin(double mean) {
    return Math.log(mean);
  }

  @Override
  public Mean mean(double margin) {
    double mean = Math.exp(margin);
    return new Mean(mean, -Math.expm1(margin), mean, mean);
  }
}
