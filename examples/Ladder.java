import java.util.ArrayList;
import java.util.List;
import org.incnewton.Component;
import org.incnewton.FiniteSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.Solution;

/** Rates 1,000 made-up players, each of whom beats the one before three times in four. */
public final class Ladder {
  private Ladder() {}

  public static void main(String[] arguments) {
    int players = 1000;
    List<int[]> results = new ArrayList<>();
    for (int player = 1; player < players; player++) {
      int[] win = {player, player - 1};
      results.addAll(List.of(win, win, win, new int[] {player - 1, player}));
    }

    double[] signs = {1, -1};
    Component game =
        (x, derivatives) -> {
          double upset = 1 / (1 + Math.exp(x[0] - x[1]));
          derivatives.gradient()[0] = -upset;
          derivatives.gradient()[1] = upset;
          derivatives.addRankOne(upset * (1 - upset), signs);
          return -Math.log(1 - upset);
        };
    List<Component> games = new ArrayList<>();
    for (int[] winnerAndLoser : results) {
      games.add(Component.over(winnerAndLoser, game));
    }
    FiniteSum sum = FiniteSum.of(players, games).withFixed(0, 0).withStandardErrors(true);
    Solution ratings =
        IncrementalNewton.create().minimize(sum.withParallel(true), new double[players]);

    double error = ratings.standardErrors().orElseThrow()[3];
    System.out.println(ratings.status()); // Prints: converged
    System.out.printf(
        "%.3f, error %.3f%n", ratings.point()[3], error); // Prints: 3.296, error 2.000
  }
}
