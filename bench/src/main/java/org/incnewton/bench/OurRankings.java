package org.incnewton.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.incnewton.Component;
import org.incnewton.Derivatives;
import org.incnewton.FiniteSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.Solution;

/** Pairwise rankings as Java components that name their two unknowns. Making them is timed. */
final class OurRankings implements Contender {
  private static final double[] SIGNS = {-1, 1};

  private final StoredProblem problem;
  private final IncrementalNewton solver;
  private final int[] winners;
  private final int[] losers;

  OurRankings(StoredProblem problem, IncrementalNewton solver) throws IOException {
    this.problem = problem;
    this.solver = solver;
    winners = problem.codesIn("winner");
    losers = problem.codesIn("loser");
  }

  /** The skills are the winner's and then the loser's. */
  private static double game(double[] skills, Derivatives derivatives) {
    double odds = Math.exp(skills[1] - skills[0]);
    double chance = odds / (1 + odds);
    derivatives.gradient()[0] = -chance;
    derivatives.gradient()[1] = chance;
    derivatives.addRankOne(chance * (1 - chance), SIGNS);
    return Math.log1p(odds);
  }

  @Override
  public Answer fit(double tolerance) {
    List<Component> games = new ArrayList<>(winners.length);
    for (int i = 0; i < winners.length; i++) {
      games.add(Component.over(new int[] {winners[i], losers[i]}, OurRankings::game));
    }
    FiniteSum sum = FiniteSum.of(problem.columns(), games).withL2(problem.l2()).withParallel(true);
    Solution solution = solver.minimize(sum, new double[problem.columns()]);
    return new Answer(
        solution::point,
        solution.summary().passes(),
        () -> OurSum.describe(solution.summary(), problem));
  }
}
