package org.incnewton.bench;

import java.io.IOException;
import java.util.Arrays;
import java.util.function.Supplier;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.Targets;
import org.incnewton.TargetsFit;

/** Many targets in one fit: binomial under one ridge, or gaussian with a ridge chosen for each. */
final class OurTargets implements Contender {
  private final StoredProblem problem;
  private final IncrementalNewton solver;
  private final Supplier<Dataset> data;
  private final double[][] labels;
  private final int[] sampled;

  OurTargets(StoredProblem problem, IncrementalNewton solver) throws IOException {
    this.problem = problem;
    this.solver = solver;
    data = problem.load(new double[problem.rows()]);
    labels = problem.labelsByRow();
    sampled = problem.codesIn("sampled");
  }

  @Override
  public Answer fit(double tolerance) {
    Targets targets = Targets.byRow(labels);
    TargetsFit fit =
        problem.task().equals("targets")
            ? Glm.binomial().withL2(problem.l2()).withSolver(solver).fit(data.get(), targets)
            : PenaltyPath.of(Glm.gaussian().withL2(1).withSolver(solver))
                .withMultiples(problem.penalties())
                .leaveOneOut(data.get(), targets);
    return new Answer(
        () ->
            Arrays.stream(sampled)
                .mapToObj(target -> Ours.coefficients(fit.model().target(target)))
                .flatMapToDouble(Arrays::stream)
                .toArray(),
        fit.summary().passes(),
        () -> fit.status() + "  " + fit.summary().plan());
  }
}
