import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.io.DataReader;
import org.incnewton.io.FittedModel;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.Prediction;
import org.incnewton.io.Predictor;
import org.incnewton.io.SavedModel;
import org.incnewton.io.Table;

/** What a service does with a model: it trains, serves and updates it, and stops a fit. */
public class Service {
  record Offer(double price, String country, boolean accepted) {}

  public static void main(String[] arguments) {
    List<Offer> offers =
        List.of(
            new Offer(30, "NA", true),
            new Offer(35, "SE", true),
            new Offer(40, "NA", false),
            new Offer(45, "SE", true),
            new Offer(50, "NA", false),
            new Offer(55, "SE", false));

    FittedModel fitted =
        ModelFitter.create()
            .withReader(DataReader.create().withTarget("accepted"))
            .withSettings(glm -> glm.withL2(1))
            .fit(Table.of(offers));
    SavedModel saved = fitted.saved();

    Predictor predictor = Predictor.of(saved).withUnseenLevelsIgnored(true);
    Prediction answer = predictor.predict(Map.of("price", 32, "country", "NA"));
    System.out.println("accepted: " + answer.label()); // Prints: accepted: true

    Table today = Table.builder("price", "country", "accepted").addRow(38, "SE", false).build();
    SavedModel updated = saved.update(today);
    System.out.println(updated.section("fit").orElseThrow()); // Prints: rows=7

    stopAndResume(Dataset.dense(new double[][] {{1}, {2}, {3}, {4}}, new double[] {0, 1, 0, 1}));
  }

  private static void stopAndResume(Dataset data) {
    ExecutorService pool = Executors.newFixedThreadPool(3);
    AtomicBoolean stop = new AtomicBoolean(true);

    IncrementalNewton solver =
        IncrementalNewton.create()
            .withListener(step -> System.out.printf("%.0f%%%n", 100 * step.fraction()))
            .withCancellation(stop::get)
            .withExecutor(pool)
            .withThreads(4);
    Glm glm = Glm.binomial().withL2(1).withSolver(solver);
    GlmFit first = glm.fit(data);

    stop.set(false);
    GlmFit second = glm.withStart(first.model()).fit(data);
    System.out.println(first.status() + ", " + second.status()); // Prints: cancelled, converged
    pool.shutdown();
  }
}
