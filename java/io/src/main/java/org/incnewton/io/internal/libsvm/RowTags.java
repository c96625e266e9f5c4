package org.incnewton.io.internal.libsvm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.TagTargets;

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
    TagTargets targets = new TagTargets(names, origin);
    rows.forEach(tags -> targets.addRow(Arrays.stream(tags).mapToObj(Long::toString).toList()));
    rows.clear();
    return batch.withTargets(targets.build());
  }
}
