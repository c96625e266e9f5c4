import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.CoefficientTable;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Inference;
import org.incnewton.PenaltyPath;
import org.incnewton.io.DataReader;

/** Standard errors, a lasso's path and cross-validation, on a synthetic table. */
public final class TableStatistics {
  private TableStatistics() {}

  public static void main(String[] arguments) throws IOException {
    Path file = Path.of("examples/synthetic-renewals.csv");
    Dataset data = DataReader.create().withTarget("renewed").read(file).dataset();

    GlmFit fit = Glm.binomial().fit(data);
    CoefficientTable table = Inference.modelBased().table(fit, data);
    double error = table.coefficient(0).standardError();

    PenaltyPath lasso = PenaltyPath.of(Glm.binomial().withL1(1));
    List<GlmFit> path = lasso.fit(data);
    CrossValidation search = lasso.crossValidate(data, 5);

    System.out.printf("standard error %.4f%n", error); // Prints: standard error 0.0466
    System.out.println(path.size() + " fits"); // Prints: 20 fits
    System.out.println(search); // Prints: 5 folds chose
  }
}
