package org.incnewton.cli.fit;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Locale;
import java.util.stream.IntStream;
import org.incnewton.Glm;
import org.incnewton.GlmModel;
import org.incnewton.Groups;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.ModelFitter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The group lasso. */
final class GroupOptions implements FitPart {
  private static final String TERMS = "terms";
  private static final String OUTPUTS = "outputs";

  @Option(
      names = "--groups",
      paramLabel = "WHICH",
      description =
          "Make --l1 a group lasso. The groups are terms, outputs (a column's coefficients for all classes), or those that a file names, a line for each column.")
  @Nullable String which;

  /** The file that names the groups, if one does. */
  @Nullable Path file() {
    return which == null || which.equals(TERMS) || which.equals(OUTPUTS) ? null : Path.of(which);
  }

  @Override
  public void check(FitCommand request) {
    Path file = file();
    Usage.require(
        file == null || Files.exists(file),
        "--groups takes terms, outputs or a file, and there is no file " + file);
  }

  /** The fitter puts other groups in place of these once it knows the columns. */
  @Override
  public Glm applyTo(Glm glm) {
    return which == null ? glm : glm.withGroups(Groups.outputs());
  }

  @Override
  public ModelFitter applyTo(ModelFitter fitter) {
    Path file = file();
    return file != null
        ? fitter.withGroups(file)
        : TERMS.equals(which) ? fitter.withGroupedTerms() : fitter;
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) {
    GlmModel model = fitted.fit().model();
    Groups used = fitted.fit().glm().groups().orElse(null);
    if (used == null || fitted.fit().l1() == 0) {
      return;
    }
    int[] numbers = used.ofColumns(model.columns());
    BitSet kept = new BitSet();
    for (int output = 0; output < model.outputs(); output++) {
      double[] coefficients = model.coefficients(output);
      IntStream.range(0, numbers.length)
          .filter(j -> coefficients[j] != 0)
          .forEach(j -> kept.set(numbers[j]));
    }
    int count = Arrays.stream(numbers).max().orElse(-1) + 1;
    results.field("groups", count).field("nonZeroGroups", kept.cardinality());
    results.fact(
        "Groups", String.format(Locale.ROOT, "%,d non-zero, of %,d", kept.cardinality(), count));
  }
}
