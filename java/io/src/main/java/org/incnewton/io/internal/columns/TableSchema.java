package org.incnewton.io.internal.columns;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.incnewton.internal.Nullable;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.table.ColumnNames;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.Notation;
import org.incnewton.io.internal.text.NumberStyle;

/**
 * The columns of a table that a model uses. The data set has the numbers first, then the levels of
 * each category.
 *
 * @param fileColumns all the columns of the fitted file, by which one without a header is read
 * @param absorbed how many of the categories, counted from the last, are absorbed
 * @param style how the fitted file wrote its numbers
 */
public record TableSchema(
    List<String> fileColumns,
    Roles roles,
    List<String> textLabels,
    List<String> numbers,
    List<Category> categories,
    int absorbed,
    List<String> missingValues,
    NumberStyle style)
    implements Schema {

  /** The name under which the intercept is listed; no column gets it. */
  public static final String INTERCEPT = "(intercept)";

  /**
   * The columns that are not features.
   *
   * @param response those among the numbers that only a formula's left-hand side reads
   * @param targets many of them, of which {@code target} is the first; otherwise empty
   * @param tagged whether they are instead the tags in the lists of the column {@code target}
   */
  public record Roles(
      String target,
      @Nullable String weights,
      @Nullable String offset,
      @Nullable String exposure,
      List<String> response,
      List<String> targets,
      boolean tagged) {
    /** For a table with one target. */
    public Roles(
        String target,
        @Nullable String weights,
        @Nullable String offset,
        @Nullable String exposure,
        List<String> response) {
      this(target, weights, offset, exposure, response, List.of(), false);
    }

    Roles withTags(List<String> tags) {
      return new Roles(target, weights, offset, exposure, response, tags, true);
    }

    /** Those that hold the labels. */
    public List<String> labels() {
      return targets.isEmpty() || tagged ? List.of(target) : targets;
    }

    /** Those that a prediction needs. */
    public List<String> offsets() {
      List<String> names = new ArrayList<>();
      if (offset != null) {
        names.add(offset);
      }
      if (exposure != null) {
        names.add(exposure);
      }
      return names;
    }

    public List<String> all() {
      List<String> names = new ArrayList<>(observations());
      names.addAll(offsets());
      names.addAll(response);
      return names;
    }

    /** Those that only a fit needs. */
    public List<String> observations() {
      return Stream.concat(labels().stream(), Stream.ofNullable(weights)).toList();
    }
  }

  /**
   * A column of sorted levels; with a reference level, the first has no coefficient.
   *
   * @param index is kept with the levels, so that predicting one row does not pay for all of them
   */
  public record Category(String name, List<String> levels, boolean hasReference, Levels index) {
    public Category(String name, Levels levels, boolean hasReference) {
      this(name, levels.list(), hasReference, levels);
    }

    public List<String> levelsWithColumns() {
      return levels.subList(hasReference ? 1 : 0, levels.size());
    }
  }

  @Override
  public Optional<String> target() {
    return Optional.of(roles.target());
  }

  @Override
  public List<String> targets() {
    return roles.targets();
  }

  @Override
  public Optional<String> tagColumn() {
    return roles.tagged() ? target() : Optional.empty();
  }

  /** The schema of a table that holds just these columns of numbers, and a target. */
  public static TableSchema ofNumbers(List<String> names) {
    List<String> all = new ArrayList<>(names);
    all.add("target");
    List<String> columns = List.copyOf(ColumnNames.distinct(all));
    Roles roles = new Roles(columns.get(names.size()), null, null, null, List.of());
    return new TableSchema(
        columns,
        roles,
        List.of(),
        names,
        List.of(),
        0,
        Cells.missingValues(null),
        new NumberStyle(false, false, false, Map.of()));
  }

  /** The levels of a category or the labels of the target; none for any other column. */
  public Levels levelsOf(String column) {
    return categories.stream()
        .filter(category -> category.name().equals(column))
        .map(Category::index)
        .findFirst()
        .orElseGet(() -> new Levels(column.equals(roles.target) ? textLabels : List.of()));
  }

  public TableSchema withoutWeights() {
    Roles others =
        new Roles(
            roles.target,
            null,
            roles.offset,
            roles.exposure,
            roles.response,
            roles.targets,
            roles.tagged);
    return new TableSchema(
        fileColumns, others, textLabels, numbers, categories, absorbed, missingValues, style);
  }

  @Override
  public Map<String, Integer> absorbedLevels() {
    Map<String, Integer> levels = new LinkedHashMap<>();
    absorbedCategories().forEach(one -> levels.put(one.name(), one.levelsWithColumns().size()));
    return levels;
  }

  public List<Category> absorbedCategories() {
    return categories.subList(categories.size() - absorbed, categories.size());
  }

  @Override
  public int fileVersion() {
    boolean typed =
        categories.stream()
                .anyMatch(c -> c.index().isVerbatim() || !c.index().among(missingValues).isEmpty())
            || textLabels.stream().anyMatch(missingValues::contains)
            || style.notations().values().stream()
                .anyMatch(n -> n.isUnit() || n.equals(Notation.BOOLEAN));
    return typed ? 3 : !style.notations().isEmpty() || absorbed > 0 ? 2 : 1;
  }

  @Override
  public DataFormat format() {
    return DataFormat.TABLE;
  }

  @Override
  public List<String> columnNames() {
    List<String> names = new ArrayList<>(numbers);
    for (Category category : categories) {
      category.levelsWithColumns().forEach(level -> names.add(category.name() + "=" + level));
    }
    return distinctBesideIntercept(names);
  }

  @Override
  public List<String> columnTerms() {
    List<String> terms = new ArrayList<>(numbers);
    categories.forEach(
        category ->
            terms.addAll(
                Collections.nCopies(category.levelsWithColumns().size(), category.name())));
    return terms;
  }

  /** The names, changed where they repeat one another or the intercept's. */
  public static List<String> distinctBesideIntercept(List<String> names) {
    List<String> all = new ArrayList<>(List.of(INTERCEPT));
    all.addAll(names);
    return List.copyOf(ColumnNames.distinct(all).subList(1, all.size()));
  }

  @Override
  public List<String> referenceLevels() {
    return categories.stream()
        .filter(Category::hasReference)
        .map(category -> category.name() + "=" + category.levels().get(0))
        .toList();
  }

  /** Every column of the file that a fit reads. */
  public List<String> usedColumns() {
    List<String> names = roles.all();
    names.addAll(numbers);
    categories.forEach(category -> names.add(category.name()));
    return names;
  }
}
