import java.util.ArrayList;
import java.util.List;
import org.incnewton.Component;
import org.incnewton.DerivativeError;
import org.incnewton.FiniteSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.Solution;
import org.incnewton.StepRule;

/** Places a depot near five made-up shops, by minimising a sum of smoothed distances. */
public final class OwnSum {
  private OwnSum() {}

  /** The function sqrt(1 + |x - shop|^2), whose Hessian is a diagonal less a rank-one term. */
  static Component distanceTo(double east, double north) {
    return (x, derivatives) -> {
      double[] offset = {x[0] - east, x[1] - north};
      double distance = Math.sqrt(1 + offset[0] * offset[0] + offset[1] * offset[1]);
      derivatives.gradient()[0] = offset[0] / distance;
      derivatives.gradient()[1] = offset[1] / distance;
      derivatives.addDiagonal(new double[] {1 / distance, 1 / distance});
      derivatives.addRankOne(-1 / Math.pow(distance, 3), offset);
      return distance;
    };
  }

  public static void main(String[] arguments) {
    List<Component> components = new ArrayList<>();
    for (double[] shop : new double[][] {{0, 0}, {2, 1}, {1, 3}, {-1, 2}, {9, 8}}) {
      components.add(distanceTo(shop[0], shop[1]));
    }

    FiniteSum sum = FiniteSum.of(2, components);
    double[] start = {0, 0};
    List<DerivativeError> errors = sum.checkDerivatives(start);
    Solution exact = IncrementalNewton.create().minimize(sum, start);
    Solution solution =
        IncrementalNewton.create().withStep(StepRule.adaptive()).minimize(sum, start);

    System.out.println("wrong derivatives: " + errors); // Prints: wrong derivatives: []
    print("default", exact); // Prints: default: converged at (1.046, 1.935)
    // The shops pull different ways, so the incremental method is still closing in.
    print("incremental", solution); // Prints: incremental: not-converged
  }

  private static void print(String title, Solution solution) {
    double[] x = solution.point();
    System.out.printf("%s: %s at (%.3f, %.3f)%n", title, solution.status(), x[0], x[1]);
  }
}
