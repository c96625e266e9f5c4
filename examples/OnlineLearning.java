import java.util.List;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.OnlineGlm;

/** Fits a line to five points that come in two blocks: once online, once over both blocks. */
public final class OnlineLearning {
  private OnlineLearning() {}

  public static void main(String[] arguments) {
    List<Dataset> blocks =
        List.of(
            Dataset.dense(new double[][] {{1}, {2}, {3}}, new double[] {1, 3, 2}),
            Dataset.dense(new double[][] {{4}, {5}}, new double[] {5, 4}));

    OnlineGlm learner = OnlineGlm.of(Glm.gaussian());
    for (Dataset block : blocks) {
      learner.add(block);
    }
    double slope = learner.model().coefficients(0)[0];
    double variance = learner.covariance()[1][1];

    GlmFit fit = Glm.gaussian().fit(DataBlocks.of(blocks));

    System.out.printf("slope %.3f%n", slope); // Prints: slope 0.800
    System.out.printf("variance %.3f%n", variance); // Prints: variance 0.120
    System.out.printf("objective %.3f%n", fit.objective()); // Prints: objective 1.800
  }
}
