package org.incnewton.cli.fit;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.ClassWeights;
import org.incnewton.io.ModelFitter;
import picocli.CommandLine.Option;

/** A factor for the rows of each class. */
final class ClassWeightOption implements FitPart {
  @Option(
      names = "--class-weights",
      paramLabel = "A=X,B=Y",
      description =
          "Multiplies the weights of each class's rows; balanced gives every class the same total.")
  List<String> weights = new ArrayList<>();

  @Override
  public ModelFitter applyTo(ModelFitter fitter) {
    if (weights.isEmpty()) {
      return fitter;
    }
    return weights.size() == 1 && weights.get(0).equalsIgnoreCase("balanced")
        ? fitter.withClassWeights(ClassWeights.balanced())
        : fitter.withClassWeights(
            NamedNumbers.parse(
                "--class-weights", weights, "balanced or CLASS=NUMBER, such as no=1,yes=5"));
  }
}
