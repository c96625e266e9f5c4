package org.incnewton.io;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.incnewton.CrossValidation;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.InvalidInputException;
import org.incnewton.PenaltyPath;
import org.incnewton.Targets;
import org.incnewton.TargetsFit;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.StoredRows;

/** A {@link ModelFitter}'s settings for choosing the penalty. Only {@link #with} writes them. */
final class Search {
  int folds;
  boolean leavesOneOut;
  @Nullable String foldsBy;
  @Nullable Validation validation;
  @Nullable UnaryOperator<PenaltyPath> settings;

  record Validation(DataSource source, DataReader reader) {}

  Search with(Consumer<Search> change) {
    Search copy = new Search();
    copy.folds = folds;
    copy.leavesOneOut = leavesOneOut;
    copy.foldsBy = foldsBy;
    copy.validation = validation;
    copy.settings = settings;
    change.accept(copy);
    return copy;
  }

  boolean isWanted() {
    return folds > 0 || leavesOneOut || validation != null;
  }

  /** Refuses what cannot combine, whatever the model. */
  void check() {
    if (folds > 0 && validation != null) {
      throw new InvalidInputException(
          "withValidation cannot go with withFolds: either of them chooses the penalty");
    } else if (leavesOneOut && (folds > 0 || validation != null || foldsBy != null)) {
      throw new InvalidInputException(
          "withLeaveOneOut cannot go with "
              + (folds > 0 ? "withFolds" : validation != null ? "withValidation" : "withFoldsBy")
              + ": each of them says which rows are held out");
    } else if (foldsBy != null && folds == 0) {
      throw new InvalidInputException("withFoldsBy goes with withFolds(K)");
    } else if (settings != null && !isWanted()) {
      throw new InvalidInputException(
          "withSearch goes with withFolds, withLeaveOneOut or withValidation");
    }
  }

  PenaltyPath path(Glm glm) {
    PenaltyPath path = settings == null ? PenaltyPath.of(glm) : settings.apply(PenaltyPath.of(glm));
    return leavesOneOut ? path.checkLeaveOneOut() : path;
  }

  /**
   * Reads what the search needs beside the rows. The result runs it on them, or on the same rows
   * with other weights.
   */
  Function<StreamedData, CrossValidation> prepare(Glm glm, StreamedData read, DataReader reader)
      throws IOException {
    PenaltyPath path = path(glm).check();
    if (validation != null) {
      StoredRows heldOut = validationRows(validation, read.encoding());
      return data ->
          data.use(rows -> path.validate(rows, heldOut), rows -> path.validate(rows, heldOut));
    } else if (leavesOneOut) {
      return data -> data.use(path::leaveOneOut, Search::neverStreamed);
    } else if (foldsBy != null) {
      int[] groups = groups(foldsBy, Objects.requireNonNull(read.stored.whole()), reader);
      return data ->
          data.use(rows -> path.crossValidate(rows, folds, groups), Search::neverStreamed);
    }
    return data ->
        data.use(rows -> path.crossValidate(rows, folds), rows -> path.crossValidate(rows, folds));
  }

  private static CrossValidation neverStreamed(DataBlocks rows) {
    throw new IllegalStateException("the rows of this search are read into memory");
  }

  /** The same for many targets, which are fitted at once where no search is wanted. */
  Supplier<TargetsFit> prepareTargets(Glm glm, StreamedData read, DataReader reader)
      throws IOException {
    if (!isWanted()) {
      return ManyTargets.fitting(read, glm::fit);
    }
    PenaltyPath path = path(glm).check();
    if (validation != null) {
      List<Batch> batches = new ArrayList<>();
      validationRows(validation, read.encoding()).batches().forEach(batches::add);
      Dataset heldOut = ManyTargets.joinRows(batches);
      Targets labels = ManyTargets.joinLabels(batches);
      return ManyTargets.fitting(
          read, (rows, targets) -> path.validate(rows, targets, heldOut, labels));
    } else if (leavesOneOut) {
      return ManyTargets.fitting(read, path::leaveOneOut);
    } else if (foldsBy != null) {
      int[] groups = groups(foldsBy, Objects.requireNonNull(read.stored.whole()), reader);
      return ManyTargets.fitting(
          read, (rows, targets) -> path.crossValidate(rows, targets, folds, groups));
    }
    return ManyTargets.fitting(read, (rows, targets) -> path.crossValidate(rows, targets, folds));
  }

  private static StoredRows validationRows(Validation validation, Encoding encoding)
      throws IOException {
    List<Batch> batches = new ArrayList<>();
    DataReader reader = validation.reader.withWeightsOptional(true);
    reader.readBatches(validation.source, encoding, false, batches::add);
    long rows = batches.stream().mapToLong(batch -> batch.dataset().rows()).sum();
    long dropped = batches.stream().mapToLong(Batch::droppedRows).sum();
    if (rows == 0) {
      throw reader.origin(validation.source).error("there are no rows to score");
    } else if (dropped > 0) {
      reader
          .origin(validation.source)
          .note("dropped " + Wording.count(dropped, "row") + " with a missing value");
    }
    return new StoredRows(encoding.schema, rows, dropped, null, batches);
  }

  private static int[] groups(String foldsBy, Batch rows, DataReader reader) throws IOException {
    if (rows.schema().format() == DataFormat.TABLE) {
      return rows.clusters()[rows.clusters().length - 1];
    }
    int kept = rows.dataset().rows();
    List<String> lines =
        reader.lines(Path.of(foldsBy), Math.toIntExact(kept + rows.droppedRows()), "group");
    Map<String, Integer> numbers = new HashMap<>();
    // A matrix counts its rows from 0, and LIBSVM text from 1.
    int first = rows.schema().format() == DataFormat.NPY ? 0 : 1;
    return IntStream.range(0, kept)
        .mapToObj(row -> lines.get((int) rows.places().row(row) - first))
        .mapToInt(line -> numbers.computeIfAbsent(line, unused -> numbers.size()))
        .toArray();
  }

  /** A table's groups for the folds were read as one more column of clusters. This drops it. */
  StoredRows withoutGroups(StoredRows rows) {
    Batch whole = rows.whole();
    return foldsBy == null || whole == null || whole.clusters().length == 0
        ? rows
        : StoredRows.inMemory(whole.withoutLastClusters());
  }
}
