package org.incnewton.internal.link;

/** η = μ. */
public record IdentityLink() implements LinkFunction {
  @Override
  public String name() {
    return "identity";
  }

  @Override
  public double margin(double mean) {
    return mean;
  }

  @Override
  public Mean mean(double margin) {
    return new Mean(margin, 1 - margin, 1, 0);
  }
}
