package org.incnewton.io.internal.columns;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.TableSample;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.NumberParser;

/**
 * The one rule for when two cells are one level, whether their column is a feature, a target, an
 * absorbed category or a cluster. It notes whatever it merges, and whatever it nearly does.
 */
final class LevelRule {
  private final TableColumns columns;
  private final TableSample sample;
  private final NumberParser parser;
  private final Origin origin;

  LevelRule(TableColumns columns, NumberParser parser, Origin origin) {
    this.columns = columns;
    this.parser = parser;
    this.origin = origin;
    sample = columns.plan.layout.sample();
  }

  /** A column's levels. Words that are merged are merged in the census too. */
  Levels levels(int column, TextCensus census) {
    settleWords(column, census);
    List<String> near = census.nearTwins();
    if (!near.isEmpty()) {
      noteKeptApart(column, near);
    }
    Levels levels = settleNumbers(column, census.texts());
    List<String> notMissing = levels.among(columns.plan.missingValues);
    if (!notMissing.isEmpty()) {
      origin.note(
          title(column)
              + " is stored as text, so "
              + Wording.list(notMissing)
              + " is a level; if it means no value, give "
              + Wording.call("withMissingValues", notMissing));
    }
    return levels;
  }

  /** Makes one level of Yes and yes, unless the user or the file calls the column categorical. */
  private void settleWords(int column, TextCensus census) {
    List<List<String>> groups = census.twins();
    if (groups.isEmpty()) {
      return;
    }
    boolean words = groups.stream().allMatch(twins -> Levels.isWord(Levels.essence(twins.get(0))));
    boolean grouping = columns.groups.contains(column) || columns.clusters.contains(column);
    if (columns.categorical.get(column) || (grouping && !words)) {
      noteKeptApart(column, groups.get(0));
      return;
    }
    String found =
        title(column)
            + " has levels that differ only in case or spaces: "
            + Wording.list(groups.stream().flatMap(List::stream).toList());
    String apart =
        "give " + Wording.call("withCategorical", List.of(name(column))) + " to keep them apart";
    if (!words) {
      throw origin.error(found + "; spell each level one way, or " + apart);
    }
    groups.forEach(census::merge);
    origin.note(found + "; they are merged, so " + apart);
  }

  /**
   * Programs write the whole number 2 as 2.0 too. But 250.1 and 250.10 are two codes of a disease,
   * and what a file stores as text is no number at all.
   */
  private Levels settleNumbers(int column, List<String> texts) {
    if (sample.storesText(column) || !Levels.areNumbers(texts, parser)) {
      return Levels.asSpelled(texts, parser);
    }
    List<String> merged = Levels.sorted(texts, parser);
    if (merged.size() < texts.size()) {
      List<String> pair = Levels.twoSpellings(texts, parser);
      if (texts.stream().anyMatch(text -> Levels.isFraction(text, parser))) {
        noteKeptApart(column, pair);
        return Levels.asSpelled(texts, parser);
      }
      origin.note(
          title(column)
              + " spells a whole number in two ways, such as "
              + Wording.list(pair)
              + "; they are merged");
    }
    return new Levels(merged);
  }

  /** Levels are always sorted, which can turn a sign that the file's own order would give. */
  void noteOtherOrder(int column, List<String> levels) {
    Set<String> known = new HashSet<>(levels);
    List<String> stored = sample.storedLevels(column).stream().filter(known::contains).toList();
    if (!stored.isEmpty() && !stored.get(0).equals(levels.get(0))) {
      origin.note(
          "the file orders the levels of "
              + title(column)
              + " as "
              + Wording.list(stored)
              + ", but they are sorted, so the others are compared with "
              + Wording.quote(levels.get(0)));
    }
  }

  private void noteKeptApart(int column, List<String> twins) {
    origin.note(
        title(column)
            + " has levels that are spelled almost alike, and are kept apart: "
            + Wording.list(twins));
  }

  private String name(int column) {
    return columns.plan.layout.names().get(column);
  }

  private String title(int column) {
    return "column " + Wording.quote(name(column));
  }
}
