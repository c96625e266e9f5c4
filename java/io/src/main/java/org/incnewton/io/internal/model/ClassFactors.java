package org.incnewton.io.internal.model;

import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.incnewton.ClassWeights;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.StoredRows;

/** The weight of each class of a file, found once and then applied to each of its blocks. */
public record ClassFactors(Schema schema, Map<Double, Double> byLabel) {
  /** Takes a pass over the labels. */
  public static ClassFactors of(ClassWeights weights, StoredRows rows, Family family) {
    Iterable<Dataset> blocks = () -> stream(rows).map(Batch::dataset).iterator();
    Map<Double, Double> factors = weights.factorsFor(blocks);
    if (factors.size() > 2 && !family.equals(Family.multinomial())) {
      throw new InvalidInputException(
          "withClassWeights needs a class in each row, but the "
              + family.name()
              + " target has "
              + factors.size()
              + " different values");
    }
    return new ClassFactors(rows.schema(), factors);
  }

  public static void requireClasses(Family family) {
    if (!family.classifies()) {
      throw new InvalidInputException(
          "withClassWeights cannot go with withFamily("
              + family.name()
              + "), which has no classes");
    }
  }

  /** The weights for classes that are named as the file writes them. */
  public static ClassWeights named(Map<String, Double> byName, Schema schema) {
    Map<Double, Double> byLabel = new HashMap<>();
    byName.forEach(
        (name, factor) -> {
          if (byLabel.put(label(name, schema), factor) != null) {
            throw new InvalidInputException(
                "withClassWeights names the class " + Wording.quote(name) + " twice");
          }
        });
    return ClassWeights.of(byLabel);
  }

  private static double label(String name, Schema schema) {
    String problem = "withClassWeights names " + Wording.quote(name) + ", but the classes are ";
    if (schema.textLabels().contains(name)) {
      return schema.textLabels().indexOf(name);
    } else if (!schema.textLabels().isEmpty()) {
      throw new InvalidInputException(problem + Wording.list(schema.textLabels()));
    }
    try {
      return Double.parseDouble(name) + 0.0;
    } catch (NumberFormatException notNumber) {
      throw new InvalidInputException(problem + "numbers");
    }
  }

  public Map<String, Double> byName() {
    Map<String, Double> named = new LinkedHashMap<>();
    byLabel.forEach((label, factor) -> named.put(schema.labelName(label), factor));
    return named;
  }

  /** The rows with their weights multiplied. Closing them closes those that were given. */
  public StoredRows applyTo(StoredRows rows) {
    ClassWeights weights = ClassWeights.of(byLabel);
    Batch whole = rows.whole();
    return whole != null
        ? StoredRows.inMemory(weighted(whole, weights))
        : new StoredRows(
            rows.schema(), rows.rows(), rows.droppedRows(), null, new Weighted(rows, weights));
  }

  private static Batch weighted(Batch batch, ClassWeights weights) {
    return batch.withDataset(weights.applyTo(batch.dataset()));
  }

  private static Stream<Batch> stream(StoredRows rows) {
    return StreamSupport.stream(rows.batches().spliterator(), false);
  }

  private record Weighted(StoredRows rows, ClassWeights weights)
      implements Iterable<Batch>, Closeable {
    @Override
    public Iterator<Batch> iterator() {
      return stream(rows).map(batch -> weighted(batch, weights)).iterator();
    }

    @Override
    public void close() throws IOException {
      rows.close();
    }
  }
}
