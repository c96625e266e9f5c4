package org.incnewton.cli.report;

import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.GlmModel;
import org.incnewton.cli.results.SearchResults;
import org.jspecify.annotations.Nullable;

/** Keeps for the report the predictions of rows that no fit saw, as they are being scored. */
public final class HeldOutPredictions {
  private final BooleanSupplier wanted;
  private @Nullable PredictionSample test;
  private @Nullable PredictionSample search;

  public HeldOutPredictions(BooleanSupplier wanted) {
    this.wanted = wanted;
  }

  public Consumer<Dataset> ofTest(GlmModel model) {
    if (!wanted.getAsBoolean()) {
      return rows -> {};
    }
    test = new PredictionSample(model, "test rows");
    return test::add;
  }

  public BiConsumer<Dataset, double[][]> ofSearch(CrossValidation result) {
    if (!wanted.getAsBoolean()) {
      return (rows, margins) -> {};
    }
    search =
        new PredictionSample(
            result.fit().model(),
            SearchResults.validates(result) ? "validation rows" : "held-out rows");
    return search::add;
  }

  /** The test rows come first, since they did not even choose the penalty. */
  Optional<PredictionSample> sample() {
    return Optional.ofNullable(test)
        .filter(sample -> !sample.rows().isEmpty())
        .or(() -> Optional.ofNullable(search));
  }
}
