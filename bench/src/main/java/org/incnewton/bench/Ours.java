package org.incnewton.bench;

import java.io.IOException;
import java.util.function.Supplier;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.IncrementalNewton;

/** incnewton through its public API, from plain arrays to the model. */
final class Ours implements Contender {
  private final Supplier<Dataset> data;
  private final Glm glm;

  Ours(StoredProblem problem, IncrementalNewton solver) throws IOException {
    Glm family =
        switch (problem.family()) {
          case "binomial" -> Glm.binomial();
          case "multinomial" -> Glm.multinomial();
          case "poisson" -> Glm.poisson();
          default -> throw new IOException("no benchmark has the family " + problem.family());
        };
    glm = family.withL2(problem.l2()).withSolver(solver);
    data = problem.load();
  }

  GlmFit fit() {
    return glm.fit(data.get());
  }

  /** Ignores the tolerance: only peers are tuned. */
  @Override
  public Answer fit(double tolerance) {
    GlmFit fit = fit();
    GlmModel model = fit.model();
    int columns = model.columns();
    double[] coefficients = new double[model.outputs() * (columns + 1)];
    for (int output = 0; output < model.outputs(); output++) {
      int start = output * (columns + 1);
      System.arraycopy(model.coefficients(output), 0, coefficients, start, columns);
      coefficients[start + columns] = model.intercept(output);
    }
    return new Answer(coefficients, fit.summary().passes());
  }
}
