package org.incnewton.bench;

import java.io.IOException;
import java.util.function.Supplier;
import org.incnewton.IncrementalNewton;

/** A solver with its data in memory. One call is one timed run. */
interface Contender {
  /**
   * The suppliers are called after the clock has stopped.
   *
   * @param numbers what the harness checks, laid out as harness/problem.py and tasks.py describe
   * @param passes over the data; 0 if the solver does not count them
   * @param remark how it went, in the solver's own words
   */
  record Answer(Supplier<double[]> numbers, double passes, Supplier<String> remark) {}

  Answer fit(double tolerance);

  static Contender incnewton(StoredProblem problem, IncrementalNewton solver) throws IOException {
    return switch (problem.task()) {
      case "targets", "ridges" -> new OurTargets(problem, solver);
      case "sum" ->
          problem.family().equals("rankings")
              ? new OurRankings(problem, solver)
              : new OurSum(problem, solver);
      default -> new Ours(problem, solver);
    };
  }
}
