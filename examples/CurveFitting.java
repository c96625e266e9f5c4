import java.util.Arrays;
import org.incnewton.Curve;
import org.incnewton.CurveFit;
import org.incnewton.Dataset;
import org.incnewton.LeastSquares;
import org.incnewton.RobustLoss;

/** Fits a formula to made-up readings with one wild point, and a circle by residuals in Java. */
public final class CurveFitting {
  private CurveFitting() {}

  public static void main(String[] arguments) {
    cooling();
    circle();
  }

  private static void cooling() {
    double[][] minutes = {{0}, {2}, {4}, {6}, {8}, {10}, {15}, {20}, {30}, {45}};
    double[] degrees = {90.1, 79.5, 70.9, 63.2, 75.0, 51.5, 41.2, 33.9, 26.3, 21.8};

    Curve curve = Curve.of("room + excess * exp(-rate * t)", "room", "excess", "rate");
    CurveFit fit = curve.withLoss(RobustLoss.cauchy(0.5)).fit(Dataset.dense(minutes, degrees));

    print("cooling", fit); // Prints: cooling: converged at [19.874857
  }

  private static void circle() {
    double[] x = {5.01, 4.11, 1.98, -0.13, -1.02, 2.02};
    double[] y = {-1.00, 1.13, 2.01, 1.10, -0.98, -3.99};

    CurveFit fit =
        LeastSquares.of(x.length, (i, p) -> Math.hypot(x[i] - p[0], y[i] - p[1]) - p[2])
            .fit(0, 0, 1);

    print("circle", fit); // Prints: circle: converged at [1.998301
  }

  private static void print(String title, CurveFit fit) {
    System.out.println(title + ": " + fit.status() + " at " + Arrays.toString(fit.parameters()));
    System.out.println("  standard errors " + Arrays.toString(fit.standardErrors()));
  }
}
