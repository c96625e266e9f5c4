package org.incnewton.cli.predict;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.Prediction;
import org.incnewton.io.internal.model.Families;

/** How well predictions match the targets that their rows have, weighted as the fit was. */
final class Metrics implements Consumer<Prediction> {
  private static final int DIGITS = 6;

  private final Family family;
  private final double[] classes;
  private final RocArea roc = new RocArea();
  private long rows;
  private long unscored;
  private double weight;
  private double correct;
  private double logLoss;
  private double squaredError;
  private double absoluteError;
  private double deviance;
  private double mean;
  private double squaresAboutMean;

  Metrics(GlmModel model) {
    family = model.family();
    classes = model.classes();
  }

  @Override
  public void accept(Prediction row) {
    double observed = row.observed() + 0.0;
    if (Double.isNaN(row.value()) || !(row.weight() >= 0) || !isPossible(observed)) {
      unscored++;
    } else if (row.weight() > 0) {
      rows++;
      weight += row.weight();
      if (classes.length == 0) {
        addMean(observed, row.value(), row.weight());
      } else {
        addClass(observed, row);
      }
    }
  }

  private boolean isPossible(double observed) {
    if (classes.length == 0) {
      return !Double.isNaN(observed);
    }
    boolean takesProportions =
        family.equals(Family.binomial()) && classes[0] == 0 && classes[1] == 1;
    return Arrays.binarySearch(classes, observed) >= 0
        || (takesProportions && observed > 0 && observed < 1);
  }

  private void addClass(double observed, Prediction row) {
    double[] probabilities = row.probabilities();
    int known = Arrays.binarySearch(classes, observed);
    if (known >= 0) {
      addOutcome(known, row.value(), probabilities, row.weight());
    } else {
      // A proportion is so much of each class.
      addOutcome(0, row.value(), probabilities, row.weight() * (1 - observed));
      addOutcome(1, row.value(), probabilities, row.weight() * observed);
    }
  }

  private void addOutcome(int actual, double predicted, double[] probabilities, double share) {
    correct += classes[actual] == predicted ? share : 0;
    if (probabilities.length > 0) {
      logLoss -= share * Math.log(probabilities[actual]);
    }
    if (probabilities.length == 2) {
      // The odds still tell rows apart where the probability has rounded to 1.
      roc.add(probabilities[1] / probabilities[0], actual == 1, share);
    }
  }

  private void addMean(double observed, double predicted, double share) {
    double error = observed - predicted;
    squaredError += share * error * error;
    absoluteError += share * Math.abs(error);
    deviance += share * unitDeviance(observed, predicted);
    double before = observed - mean;
    mean += before * share / weight;
    squaresAboutMean += share * before * (observed - mean);
  }

  /** NaN for a family without the log link, and for a target that the family cannot have. */
  private double unitDeviance(double y, double mu) {
    double p = family.parameter();
    double ownTerm = y == 0 ? 0 : y * Math.log(y / mu);
    return switch (family.name()) {
      case "poisson" -> 2 * (ownTerm - y + mu);
      case "gamma" -> 2 * (y / mu - 1 - Math.log(y / mu));
      case "negative-binomial" -> 2 * (ownTerm - (y + p) * Math.log1p((y - mu) / (mu + p)));
      case "tweedie" ->
          2
              * (Math.pow(y, 2 - p) / ((1 - p) * (2 - p))
                  - y * Math.pow(mu, 1 - p) / (1 - p)
                  + Math.pow(mu, 2 - p) / (2 - p));
      default -> Double.NaN;
    };
  }

  /** None where no row has a target. */
  List<String> lines() {
    if (rows == 0) {
      return List.of();
    }
    List<String> figures = new ArrayList<>();
    if (classes.length == 0) {
      add(figures, "RMSE", Math.sqrt(squaredError / weight));
      add(figures, "MAE", absoluteError / weight);
      add(figures, "R2", squaresAboutMean > 0 ? 1 - squaredError / squaresAboutMean : Double.NaN);
      add(figures, "mean deviance", deviance / weight);
    } else {
      add(figures, "accuracy", correct / weight);
      add(figures, "log loss", Families.givesProbabilities(family) ? logLoss / weight : Double.NaN);
      add(figures, "AUC", roc.area());
    }
    String left = unscored == 0 ? "" : " (" + Words.count(unscored, "other") + " cannot be scored)";
    return List.of("on " + Words.count(rows, "row") + left + ": " + String.join(", ", figures));
  }

  private static void add(List<String> figures, String name, double value) {
    if (!Double.isNaN(value)) {
      figures.add(name + " " + TextTable.number(value, DIGITS));
    }
  }
}
