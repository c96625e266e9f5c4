import java.util.Arrays;
import org.incnewton.Component;
import org.incnewton.ConvergenceConstants;
import org.incnewton.Cycle;
import org.incnewton.FiniteSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.StepRule;

/** Traces the variable step on components that share a minimiser, beside what the paper proves. */
public final class StepRules {
  private static final double[][] UNIT_VECTORS = {
    {1, 0, 0}, {0.6, 0.8, 0}, {0, 0.6, -0.8}, {-0.48, 0.36, 0.8}, {0.64, -0.48, 0.6}
  };

  private StepRules() {}

  /** Five components |x|^2 / 2 + log cosh(a.x), so c = 1, C = 2 and M = 2/5. */
  static FiniteSum sum() {
    return FiniteSum.of(3, Arrays.stream(UNIT_VECTORS).map(StepRules::component).toList());
  }

  private static Component component(double[] a) {
    return (x, derivatives) -> {
      double t = a[0] * x[0] + a[1] * x[1] + a[2] * x[2];
      Arrays.setAll(derivatives.gradient(), j -> x[j] + Math.tanh(t) * a[j]);
      derivatives.addDiagonal(new double[] {1, 1, 1});
      derivatives.addRankOne(Math.pow(Math.cosh(t), -2), a);
      double logCosh = Math.log1p(2 * Math.pow(Math.sinh(t / 2), 2));
      return (x[0] * x[0] + x[1] * x[1] + x[2] * x[2]) / 2 + logCosh;
    };
  }

  public static void main(String[] arguments) {
    double[] start = {1, -2, 1.5};

    IncrementalNewton solver =
        IncrementalNewton.create().withStep(StepRule.adaptive()).withHessianBound(2).withCycles(50);
    for (Cycle cycle : solver.minimize(sum(), start).summary().trace()) {
      System.out.printf(
          "cycle %d: gamma %.2f, f %.1e%n",
          cycle.number(), cycle.normalizedStep(), cycle.objective());
    }
    // Prints: cycle 50: gamma 0.50

    ConvergenceConstants constants = ConvergenceConstants.of(5, 1, 2, 0.4);
    double phi = constants.largestPhi(0.5) / 2;
    double kappa = constants.kappa(phi);

    System.out.printf("proven kappa %.1e%n", kappa); // Prints: proven kappa 2.2e-05
  }
}
