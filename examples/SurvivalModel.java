import java.util.Random;
import org.incnewton.CoefficientTable;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Inference;
import org.incnewton.Scores;

/** Fits a Cox model to a simulated trial at two sites, in which a treatment halves the hazard. */
public final class SurvivalModel {
  private static final int PATIENTS = 2000;

  private SurvivalModel() {}

  public static void main(String[] arguments) {
    Random random = new Random(1);
    double[][] rows = new double[PATIENTS][];
    double[] times = new double[PATIENTS];
    double[] events = new double[PATIENTS];
    int[] sites = random.ints(PATIENTS, 0, 2).toArray();
    for (int i = 0; i < PATIENTS; i++) {
      rows[i] = new double[] {i % 2};
      double hazard = (1 + sites[i]) * (i % 2 == 1 ? 0.05 : 0.1);
      double months = random.nextExponential() / hazard;
      times[i] = Math.min(months, 24);
      events[i] = months <= 24 ? 1 : 0;
    }

    Dataset data = Dataset.dense(rows, times).withEvents(events).withStrata(sites);
    GlmFit fit = Glm.cox().fit(data);
    CoefficientTable table = Inference.robust().table(fit, data);
    double concordance = Scores.of(fit.model(), data).concordance();
    double[][] survival = fit.model().survival(data, 6, 12);

    System.out.println(fit); // Prints: converged
    // Prints: hazard ratio 0.5
    System.out.printf("hazard ratio %.1f%n", Math.exp(table.coefficient(0).estimate()));
    System.out.printf("concordance %.2f%n", concordance);
    System.out.printf("the first patient survives a year with probability %.2f%n", survival[0][1]);
  }
}
