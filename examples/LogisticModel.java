import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;

/** Fits a logistic model of passing an exam, from made-up hours of study and of sleep. */
public final class LogisticModel {
  private LogisticModel() {}

  public static void main(String[] arguments) {
    double[][] rows = {{1, 8}, {2, 5}, {3, 7}, {4, 4}, {5, 8}, {6, 5}, {7, 4}, {8, 7}};
    double[] labels = {0, 0, 1, 0, 1, 1, 0, 1};

    Dataset data = Dataset.dense(rows, labels);
    GlmFit fit = Glm.binomial().withL2(1.0).fit(data);
    double p = fit.model().predict(new double[] {5, 7});

    System.out.println(fit); // Prints: converged
    System.out.printf("probability %.3f%n", p); // Prints: probability 0.775
  }
}
