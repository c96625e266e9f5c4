package org.incnewton.io.internal.table;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.incnewton.io.internal.text.Cells;

/** A row's tags as one text, so that a block holds them as it holds any other cell. */
public final class TagCell {
  private TagCell() {}

  /** The cell is empty, and so missing, if a tag is. The brackets keep a list of none from that. */
  public static String of(List<String> tags) {
    List<String> cleaned = tags.stream().map(Cells::clean).distinct().toList();
    return cleaned.contains("")
        ? ""
        : cleaned.stream()
            .map(tag -> tag.replace("%", "%1").replace(",", "%2"))
            .collect(Collectors.joining(",", "[", "]"));
  }

  /** The distinct tags in a cell that is not missing. */
  public static List<String> tags(String cell) {
    return Arrays.stream(cell.substring(1, cell.length() - 1).split(",", -1))
        .filter(tag -> !tag.isEmpty())
        .map(tag -> tag.replace("%2", ",").replace("%1", "%"))
        .toList();
  }
}
