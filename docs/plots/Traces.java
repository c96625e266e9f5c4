import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.Component;
import org.incnewton.Cycle;
import org.incnewton.Dataset;
import org.incnewton.FiniteSum;
import org.incnewton.Glm;
import org.incnewton.IncrementalNewton;
import org.incnewton.Progress;
import org.incnewton.StepRule;
import org.incnewton.io.DataReader;

/** Prints the points of the plots in docs/method.md, one a line: plot, series, x and y. */
public final class Traces {
  private static final IncrementalNewton SOLVER = IncrementalNewton.create();

  private Traces() {}

  /** The argument is a file with two classes. */
  public static void main(String[] arguments) throws IOException {
    Map<String, StepRule> rules = new LinkedHashMap<>();
    rules.put("unit", StepRule.unit());
    rules.put("constant:gamma=0.1", StepRule.constant(0.1));
    rules.put("linear:kappa=0.5", StepRule.linearGrowth(0.1, 0.5, 0.5));
    rules.put("adaptive", StepRule.adaptive());

    // A prior of 4 epsilon stands for an earlier cycle; without one, the first would end at 0.
    FiniteSum example = FiniteSum.of(1, List.of(tilted(1000), tilted(-1000))).withPrior(4);
    rules.forEach(
        (name, rule) -> {
          IncrementalNewton solver = SOLVER.withStep(rule).withHessianBound(2);
          trace("growth", name, solver.withCycles(60), StepRules.sum(), 1, -2, 1.5);
          trace("sublinear", name, solver.withCycles(1000), example, 100);
        });

    Dataset data = DataReader.create().read(Path.of(arguments[0])).dataset();
    Glm glm = Glm.binomial().withL2(1);
    double optimum = glm.withSolver(SOLVER.withTolerance(1e-14)).fit(data).objective();
    Map<String, IncrementalNewton> solvers = new LinkedHashMap<>();
    rules.forEach((name, rule) -> solvers.put(name, SOLVER.withStep(rule).withCycles(20)));
    solvers.put("default method", SOLVER);
    solvers.forEach(
        (name, solver) ->
            glm.withSolver(solver.withListener(now -> print(name, now, optimum))).fit(data));
  }

  /** A component of the paper's example, with epsilon = 1. */
  private static Component tilted(double slope) {
    return (x, derivatives) -> {
      derivatives.gradient()[0] = slope + 2 * x[0];
      derivatives.addDiagonal(new double[] {2});
      return slope * x[0] + x[0] * x[0];
    };
  }

  private static void trace(
      String plot, String series, IncrementalNewton solver, FiniteSum sum, double... start) {
    for (Cycle cycle : solver.minimize(sum, start).summary().trace()) {
      print(plot, series, cycle.number(), cycle.objective());
    }
  }

  private static void print(String series, Progress now, double optimum) {
    if (!Double.isNaN(now.objective())) {
      print("data", series, now.passes(), now.objective() / optimum - 1);
    }
  }

  private static void print(String plot, String series, double x, double y) {
    System.out.println(plot + "\t" + series + "\t" + x + "\t" + y);
  }
}
