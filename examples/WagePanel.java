import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.CoefficientTable;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Inference;
import org.incnewton.io.DataReader;
import org.incnewton.io.LoadedData;

/** The return to training beside worker, firm and year effects, on a synthetic panel. */
public final class WagePanel {
  private WagePanel() {}

  public static void main(String[] arguments) throws IOException {
    Path file = Path.of("examples/synthetic-wages.csv");

    DataReader reader = DataReader.create().withClusters(List.of("firm"));
    LoadedData data = reader.withFormula("log(wage) ~ training | worker + firm + year").read(file);
    GlmFit fit = Glm.gaussian().fit(data.dataset());
    CoefficientTable table = Inference.clustered(data.clusters()).table(fit, data.dataset());

    System.out.printf("effect %.3f%n", table.coefficient(0).estimate()); // Prints: effect 0.010
    System.out.println(table.meaning()); // Prints: Standard errors are clustered
    System.out.println(fit.perfectlyFittedRows() + " rows left out"); // Prints: rows left out
  }
}
