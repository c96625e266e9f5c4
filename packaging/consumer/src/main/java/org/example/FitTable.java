package org.example;

import java.io.IOException;
import java.nio.file.Path;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.io.DataReader;

/** Takes a table of renewals and a back end's name, and prints how the fit ended. */
public final class FitTable {
  private FitTable() {}

  public static void main(String[] arguments) throws IOException {
    Dataset data = DataReader.create().withTarget("renewed").read(Path.of(arguments[0])).dataset();
    IncrementalNewton solver =
        IncrementalNewton.create().withBackend(BackendChoice.valueOf(arguments[1]));
    GlmFit fit = Glm.binomial().withSolver(solver).fit(data);
    System.out.println(fit.status() + " at " + fit.objective() + " on " + fit.summary().backend());
  }
}
