package org.incnewton.io.internal.columns;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.incnewton.io.internal.Contrasts;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.columns.TableSchema.Roles;
import org.incnewton.io.internal.table.ColumnNames;
import org.incnewton.io.internal.table.TableBlock;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TagCell;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.NumberParser;

/** Learns a table's schema from its blocks: which text columns are categories, and their levels. */
public final class TableLearner {
  private final TableColumns columns;
  private final ColumnNames names;
  private final NumberParser parser;
  private final Origin origin;
  private final Map<Integer, TextCensus> texts = new TreeMap<>();
  private final LevelRule rule;
  private final Map<Integer, Levels> settled = new HashMap<>();
  private final Map<Integer, Levels> clusterLevels = new LinkedHashMap<>();

  /** Labels that some block has only in rows of weight 0. */
  private final Set<String> weightless = new TreeSet<>();

  private final Set<String> tags = new HashSet<>();

  private long rows;
  private long rowsRead;
  private boolean anyRowCounts;

  public TableLearner(TableColumns columns, NumberParser parser, Origin origin) {
    this.columns = columns;
    this.parser = parser;
    this.origin = origin;
    names = columns.plan.layout.names();
    rule = new LevelRule(columns, parser, origin);
    // Many targets have the same classes, so their texts are counted together.
    TextCensus classes = new TextCensus();
    for (int column = 0; column < names.size(); column++) {
      boolean isTags = column == columns.target && columns.roles.tagged();
      if (columns.plan.kinds[column] == Kind.TEXT && !isTags) {
        texts.put(column, columns.targets.get(column) ? classes : new TextCensus());
      }
    }
  }

  public void add(TableBlock block) {
    rows += block.rows();
    rowsRead += block.rowsRead();
    String weights = columns.roles.weights();
    IntPredicate weighs =
        block.weighs(weights == null ? TableBlock.NO_COLUMN : names.findExactly(weights));
    anyRowCounts |= IntStream.range(0, block.rows()).anyMatch(weighs);
    texts.forEach((column, census) -> count(block, weighs, column, census));
    if (columns.roles.tagged()) {
      addTags(block, weighs);
    }
  }

  private void addTags(TableBlock block, IntPredicate weighs) {
    IntStream.range(0, block.rows())
        .filter(weighs)
        .map(row -> block.codes[columns.target][row])
        .distinct()
        .forEach(code -> tags.addAll(TagCell.tags(block.texts.get(columns.target).get(code))));
    if (tags.size() > Limits.LEVELS) {
      throw origin.error(
          "column "
              + Wording.quote(columns.roles.target())
              + " has more than the limit of "
              + Wording.count(Limits.LEVELS, "tag"));
    }
  }

  /** The roles, with the tags in order if there are lists of them. */
  private Roles roles() {
    if (!columns.roles.tagged()) {
      return columns.roles;
    } else if (tags.isEmpty()) {
      throw origin.error("no row has a tag in column " + Wording.quote(columns.roles.target()));
    }
    return columns.roles.withTags(Levels.asSpelled(List.copyOf(tags), parser).list());
  }

  /** A level found only in rows that are dropped, or of weight 0, gets no coefficient. */
  private void count(TableBlock block, IntPredicate weighs, int column, TextCensus census) {
    List<String> blockTexts = block.texts.get(column);
    int[] counts = new int[blockTexts.size()];
    int[] codes = block.codes[column];
    for (int row = 0; row < block.rows(); row++) {
      counts[codes[row]] += weighs.test(row) ? 1 : 0;
    }
    for (int code = 0; code < counts.length; code++) {
      if (counts[code] > 0) {
        census.add(blockTexts.get(code), counts[code]);
      }
    }
    for (int row = 0; column == columns.target && row < block.rows(); row++) {
      if (counts[codes[row]] == 0 && weightless.size() < Limits.LEVELS) {
        weightless.add(blockTexts.get(codes[row]));
      }
    }
    if (census.distinct() > Limits.LEVELS) {
      throw origin.error(
          "column "
              + Wording.quote(names.get(column))
              + " has more than the limit of "
              + Wording.count(Limits.LEVELS, "level")
              + "; leave it out with "
              + Wording.call("withIgnored", List.of(names.get(column))));
    }
  }

  public TableSchema finish(Contrasts contrasts) {
    if (rows == 0) {
      throw origin.error(rowsRead == 0 ? "the table has no rows" : everyRowIsIncomplete());
    } else if (!anyRowCounts) {
      throw origin.error("every row has weight 0, so there are no rows to fit");
    }
    noteCostlyColumns();
    columns.clusters.forEach(column -> clusterLevels.computeIfAbsent(column, this::levels));
    List<Category> groups =
        columns.groups.stream().map(c -> new Category(names.get(c), levels(c), false)).toList();
    Set<Integer> judged = new HashSet<>(columns.features);
    judged.add(columns.target);
    texts.keySet().retainAll(judged);
    texts.entrySet().removeIf(entry -> becomesNumbers(entry.getKey(), entry.getValue()));
    List<String> numbers =
        columns.features.stream().filter(c -> !texts.containsKey(c)).map(names::get).toList();
    columns.groups.forEach(texts::remove);
    refuseAmounts();
    refuseIdentifiers();
    List<String> labels =
        texts.containsKey(columns.target) ? levels(columns.target).list() : List.of();
    if (labels.size() > 2 && !columns.targets.isEmpty()) {
      throw origin.error(
          "the columns of withTargets must hold numbers or the same two classes, but have "
              + Wording.list(labels));
    }
    noteWeightlessClasses();
    if (labels.size() == 2) {
      rule.noteOtherOrder(columns.target, labels);
    }
    // A formula codes each term in its own way, and absorbed levels stand in for an intercept.
    boolean hasConstant = contrasts.intercept() || !groups.isEmpty();
    List<Category> categories = new ArrayList<>();
    for (int column : columns.features) {
      if (texts.containsKey(column)) {
        boolean dropsFirst = contrasts.dropsFirst().test(names.get(column));
        boolean hasReference = columns.formula == null && dropsFirst && hasConstant;
        categories.add(new Category(names.get(column), levels(column), hasReference));
        hasConstant |= dropsFirst;
        if (dropsFirst) {
          rule.noteOtherOrder(column, levels(column).list());
        }
      }
    }
    categories.addAll(groups);
    return new TableSchema(
        names.all(),
        roles(),
        labels,
        numbers,
        List.copyOf(categories),
        columns.absorbed.size(),
        columns.plan.missingValues,
        columns.plan.style());
  }

  private void noteWeightlessClasses() {
    if (texts.containsKey(columns.target)) {
      Levels kept = levels(columns.target);
      List<String> lost =
          weightless.stream().filter(text -> kept.find(text, parser) == Levels.UNKNOWN).toList();
      if (!lost.isEmpty()) {
        origin.note(
            "the target has only rows of weight 0 for "
                + Wording.list(lost)
                + ", which the model will never predict");
      }
    }
  }

  /** The encoder for the blocks that gave the schema. */
  public TableEncoder encoder(TableSchema schema) {
    Map<String, Integer> matched = TableMatcher.match(columns.plan.layout, schema, false, origin);
    return new TableEncoder(schema, columns.plan, matched, parser, false, origin)
        .withClusters(columns.clusters, clusterLevels);
  }

  /** The features with at most this many values in the file's first rows. */
  private List<String> featuresWithAtMost(int values) {
    return columns.features.stream()
        .filter(c -> columns.plan.layout.values(c, columns.plan.missingValues).size() <= values)
        .map(names::get)
        .toList();
  }

  private void noteCostlyColumns() {
    List<String> costly =
        2 * rows < rowsRead
            ? featuresWithAtMost(columns.plan.layout.sample().size() / 2)
            : List.of();
    if (!costly.isEmpty()) {
      origin.note(
          "most rows lack a value; " + Wording.call("withIgnored", costly) + " would keep more");
    }
  }

  private String everyRowIsIncomplete() {
    List<String> empty = featuresWithAtMost(0);
    return "no rows are left, since each has a missing value"
        + (empty.isEmpty()
            ? ""
            : "; leave out empty columns with " + Wording.call("withIgnored", empty));
  }

  private boolean isForced(int column) {
    return columns.categorical.get(column) || columns.textual.get(column);
  }

  private boolean becomesNumbers(int column, TextCensus census) {
    if (isForced(column) || !census.holdsNumbers()) {
      return false;
    }
    if (columns.storedAsText.get(column)) {
      origin.note(
          "column "
              + Wording.quote(names.get(column))
              + " is stored as text, so its numbers are levels;"
              + " for a slope, store it as numbers, or give a formula with as.numeric()");
    }
    return !columns.storedAsText.get(column);
  }

  private Levels levels(int column) {
    return settled.computeIfAbsent(
        column, c -> rule.levels(c, Objects.requireNonNull(texts.get(c))));
  }

  private void refuseAmounts() {
    texts.forEach(
        (column, census) -> {
          if (!isForced(column) && census.holdsAmounts()) {
            throw origin.error(
                "column "
                    + Wording.quote(names.get(column))
                    + " holds numbers with a unit, such as "
                    + Wording.quote(census.texts().get(0))
                    + "; remove the unit, or give "
                    + Wording.call("withCategorical", List.of(names.get(column))));
          }
        });
  }

  private void refuseIdentifiers() {
    List<String> found = new ArrayList<>();
    texts.forEach(
        (column, census) -> {
          if (!isForced(column) && census.holdsIdentifiers()) {
            found.add(names.get(column));
          }
        });
    String target = columns.roles.target();
    if (found.contains(target)) {
      throw origin.error(
          "the target "
              + Wording.quote(target)
              + " has a new text in most rows; choose another, or give "
              + Wording.call("withCategorical", List.of(target)));
    }
    if (!found.isEmpty()) {
      throw origin.error(
          (found.size() == 1 ? "column " : "each of the columns ")
              + Wording.list(found)
              + " has a new text in most rows, like a name or an ID; give "
              + Wording.call("withIgnored", found)
              + ", or else "
              + Wording.call("withCategorical", found));
    }
  }
}
