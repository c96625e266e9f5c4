package org.incnewton.internal.link;

/** η = 1 / μ. */
public record InverseLink() implements LinkFunction {
  @Override
  public String name() {
    return "inverse";
  }

  @Override
  public double margin(double mean) {
    return 1 / mean;
  }

  @Override
  public Mean mean(double margin) {
    double mean = 1 / margin;
    return new Mean(mean, 1 - mean, -mean * mean, 2 * mean * mean * mean);
  }
}
