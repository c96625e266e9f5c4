package org.incnewton.bench;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Model;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.Problem;
import de.bwaldvogel.liblinear.SolverType;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** liblinear-java's primal logistic regression. Building its feature nodes is not timed. */
final class LiblinearJava implements Contender {
  private final Problem nodes = new Problem();
  private final double cost;

  LiblinearJava(StoredProblem problem) throws IOException {
    cost = 1 / problem.l2();
    nodes.l = problem.rows();
    nodes.n = problem.columns() + 1;
    nodes.bias = 1;
    nodes.y = problem.labels();
    nodes.x = new Feature[nodes.l][];
    if (problem.storage().equals("dense")) {
      double[][] rows = problem.dense();
      Arrays.setAll(nodes.x, row -> withIntercept(nonZeros(rows[row])));
    } else {
      StoredProblem.Sparse rows = problem.sparse();
      Arrays.setAll(nodes.x, row -> withIntercept(entries(rows, row)));
    }
    Linear.disableDebugOutput();
  }

  @Override
  public Answer fit(double tolerance) {
    Parameter parameter = new Parameter(SolverType.L2R_LR, cost, tolerance);
    parameter.setRegularizeBias(false);
    Model model = Linear.train(nodes, parameter);
    // The weights favour whichever label came first in the data.
    double sign = model.getLabels()[0] == 1 ? 1 : -1;
    return new Answer(
        () -> Arrays.stream(model.getFeatureWeights()).map(w -> sign * w).toArray(), 0, () -> "");
  }

  private static Stream<Feature> nonZeros(double[] row) {
    return IntStream.range(0, row.length)
        .filter(column -> row[column] != 0)
        .mapToObj(column -> new FeatureNode(column + 1, row[column]));
  }

  private static Stream<Feature> entries(StoredProblem.Sparse rows, int row) {
    return IntStream.range(rows.starts()[row], rows.starts()[row + 1])
        .mapToObj(entry -> new FeatureNode(rows.indices()[entry] + 1, rows.values()[entry]));
  }

  private Feature[] withIntercept(Stream<Feature> features) {
    return Stream.concat(features, Stream.of(new FeatureNode(nodes.n, 1))).toArray(Feature[]::new);
  }
}
