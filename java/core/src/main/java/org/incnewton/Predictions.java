package org.incnewton;

import org.incnewton.internal.link.LinkFunction;

/** What a row's margins mean under a family, for the methods of {@link GlmModel}. */
record Predictions(Family family, double[] classes) {
  double predict(double[] margins) {
    boolean hasMean = !family.classifies() || (family.givesProbabilities() && margins.length == 1);
    return hasMean ? family.loss().link().mean(margins[0]).value() : classify(margins);
  }

  double classify(double[] margins) {
    if (classes.length == 0) {
      throw new IllegalStateException("a " + family.name() + " model has no classes");
    }
    if (margins.length > 1) {
      return classes[indexOfLargest(margins)];
    }
    // Under the default links of both two-class families, the boundary is at 0.
    return classes[(family.hasDefaultLink() ? margins[0] > 0 : predict(margins) > 0.5) ? 1 : 0];
  }

  double[] probabilities(double[] scores) {
    if (!family.givesProbabilities()) {
      throw new IllegalStateException("a " + family.name() + " model gives no probabilities");
    } else if (scores.length == 1) {
      LinkFunction.Mean mean = family.loss().link().mean(scores[0]);
      return new double[] {mean.complement(), mean.value()};
    }
    double largest = scores[indexOfLargest(scores)];
    double[] odds = new double[scores.length];
    double total = 0;
    for (int k = 0; k < odds.length; k++) {
      odds[k] = Math.exp(scores[k] - largest);
      total += odds[k];
    }
    for (int k = 0; k < odds.length; k++) {
      odds[k] /= total;
    }
    return odds;
  }

  private static int indexOfLargest(double[] values) {
    int best = 0;
    for (int k = 1; k < values.length; k++) {
      best = values[k] > values[best] ? k : best;
    }
    return best;
  }
}
