package org.incnewton.internal.link;

/** η = log(−log(1 − μ)). */
public record CloglogLink() implements LinkFunction {
  @Override
  public String name() {
    return "cloglog";
  }

  @Override
  public double margin(double mean) {
    return Math.log(-Math.log1p(-mean));
  }

  @Override
  public Mean mean(double margin) {
    double rate = Math.exp(margin);
    double slope = Math.exp(margin - rate);
    return new Mean(-Math.expm1(-rate), Math.exp(-rate), slope, slope * (1 - rate));
  }

  @Override
  public boolean givesProbabilities() {
    return true;
  }

  @Override
  public Surprise farSurprise(double margin) {
    double rate = Math.exp(margin);
    return margin > 0 ? new Surprise(rate, rate, rate) : new Surprise(-margin, -1, 0);
  }
}
