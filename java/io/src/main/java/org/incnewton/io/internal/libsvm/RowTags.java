package org.incnewton.io.internal.libsvm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.incnewton.Targets;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.cache.Batch;

/**
 * The tags that rows have in place of a label, such as {@code 1,7,9}. Each is a target of 0 or 1.
 */
final class RowTags {
  private static final Pattern TAG = Pattern.compile("\\d{1,15}");
  private static final Pattern SEVERAL = Pattern.compile("(?m)^[ \\t]*\\d+,\\d[\\d,]*(\\s|$)");

  private final List<long[]> rows = new ArrayList<>();

  /** Whether text that begins so has tags. */
  static boolean areIn(String head) {
    return SEVERAL.matcher(head).find();
  }

  /** One row's tags, of which there may be none. It is empty if the text is no such list. */
  static Optional<long[]> parse(String text) {
    List<String> parts = text.isEmpty() ? List.of() : List.of(text.split(",", -1));
    return parts.stream().allMatch(TAG.asMatchPredicate())
        ? Optional.of(parts.stream().mapToLong(Long::parseLong).distinct().toArray())
        : Optional.empty();
  }

  void add(LibsvmBlock block) {
    rows.addAll(block.tags);
  }

  /** The tags so far, in rising order. */
  List<String> names() {
    return rows.stream()
        .flatMapToLong(Arrays::stream)
        .sorted()
        .distinct()
        .mapToObj(Long::toString)
        .toList();
  }

  /**
   * The batch with the labels of the rows so far, which are then forgotten. Other tags are passed
   * over.
   */
  Batch addTo(Batch batch, Origin origin) {
    List<String> names = batch.schema().targets();
    if (names.isEmpty()) {
      return batch;
    }
    Map<String, Integer> places = new HashMap<>();
    names.forEach(name -> places.put(name, places.size()));
    int[] starts = new int[rows.size() + 1];
    IntStream.Builder indices = IntStream.builder();
    for (int row = 0; row < rows.size(); row++) {
      starts[row + 1] = starts[row];
      for (long tag : rows.get(row)) {
        Integer place = places.get(Long.toString(tag));
        if (place == null) {
          origin.note("some rows have tags that the fit never saw; those are not scored");
        } else {
          indices.add(place);
          starts[row + 1]++;
        }
      }
    }
    double[] ones = new double[starts[rows.size()]];
    Arrays.fill(ones, 1);
    rows.clear();
    return batch.withTargets(
        Targets.sparse(names.size(), starts, indices.build().toArray(), ones).withNames(names));
  }
}
