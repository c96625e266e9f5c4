package org.incnewton.io.internal.columns;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.columns.TableSchema.Roles;
import org.incnewton.io.internal.formula.ModelFormula;
import org.incnewton.io.internal.formula.ModelTerms;
import org.incnewton.io.internal.table.ColumnNames;
import org.incnewton.io.internal.table.TableLayout;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TablePlan.WhenMissing;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.Notation;
import org.incnewton.io.internal.text.NumberParser;

/** The part that each column of a table plays in a new fit, as the options and the sample say. */
public final class TableColumns {
  private static final List<String> USUAL_TARGETS = List.of("target", "label", "class", "y");

  public final TablePlan plan;
  public final Roles roles;
  final int target;

  /** Null unless a formula chooses the columns. */
  public final @Nullable ModelTerms formula;

  /** The columns that are numbers or categories, as their cells show. */
  final List<Integer> features;

  /** Those that are categories whatever they hold, the absorbed last. A feature may be one too. */
  final List<Integer> groups;

  final List<Integer> absorbed;

  /**
   * The clusters, and then any column that groups the rows for folds, even if it is one of them.
   */
  final List<Integer> clusters;

  /** The columns that the user or the file calls categorical. */
  final BitSet categorical = new BitSet();

  /** A target that a formula makes a category of, whatever it holds. */
  final BitSet textual = new BitSet();

  /** Those that stay text however much they look like numbers, because the file says so. */
  final BitSet storedAsText = new BitSet();

  /** Those that arithmetic or the family needs as numbers. */
  private final BitSet computedWith = new BitSet();

  private final TableLayout layout;
  private final Origin origin;
  private final BitSet taken = new BitSet();

  /** The columns of many targets. */
  final BitSet targets = new BitSet();

  public TableColumns(
      TableLayout layout, ReadOptions options, List<String> missingValues, Origin origin) {
    this.layout = layout;
    this.origin = origin;
    ColumnNames names = layout.names();
    plan =
        new TablePlan(
            layout, missingValues, options.dropMissing ? WhenMissing.DROP : WhenMissing.REFUSE);
    List<Integer> many = TargetColumns.choose(plan, options, origin);
    many.forEach(targets::set);
    taken.or(targets);
    formula =
        options.event != null
            ? bindEvent(options.event, options)
            : options.formula == null ? null : bind(options.formula, options);
    target = many.isEmpty() ? chooseTarget(options) : many.get(0);
    taken.set(target);
    roles =
        new Roles(
            names.get(target),
            takeNumbers(options.weights, "withWeights"),
            takeNumbers(options.offset, "withOffset"),
            takeNumbers(options.exposure, "withExposure"),
            formula == null ? List.of() : formula.onlyInResponse(names.get(target)),
            many.stream().map(names::get).toList(),
            layout.sample().stored(target) == Stored.TAGS);
    List<String> absorbing = new ArrayList<>(formula == null ? List.of() : formula.absorbed());
    absorbing.addAll(options.absorbed);
    absorbed = takeGroups(absorbing, "withAbsorbed");
    List<String> factors = new ArrayList<>();
    if (formula != null) {
      factors.addAll(formula.factorColumns());
      formula.testedInResponse().stream()
          .filter(name -> !name.equals(roles.target()))
          .forEach(factors::add);
      formula.warnings().forEach(options::warn);
    }
    groups =
        Stream.concat(
                takeGroups(factors, "factor()").stream().filter(c -> !absorbed.contains(c)),
                absorbed.stream())
            .toList();
    clusters =
        Stream.concat(
                takeGroups(options.clusters, "withClusters").stream(),
                takeGroups(foldsBy(options), "withFoldsBy").stream())
            .toList();
    if (options.numberColumns != null) {
      features =
          present(options.numberColumns, options.absentColumns).stream()
              .map(this::takeNamedNumbers)
              .toList();
      plan.kinds[target] = Kind.NUMBER;
      return;
    }
    names.resolveAll(options.categorical, "withCategorical", origin).forEach(categorical::set);
    categorical.stream().forEach(column -> refuseNumbers(column, "withCategorical"));
    if (formula == null) {
      features =
          chooseFeatures(options).stream().filter(c -> !absorbed.contains(c)).boxed().toList();
    } else {
      features =
          Stream.concat(formula.valueColumns().stream(), roles.response().stream())
              .map(names::findExactly)
              .toList();
      if (formula.response().isFactor() || formula.testedInResponse().contains(roles.target())) {
        textual.set(target);
      }
      formula.computedColumns().forEach(name -> computedWith.set(names.findExactly(name)));
    }
    computedWith.set(target, computedWith.get(target) || options.numericTarget);
    features.forEach(this::chooseKind);
    if (many.isEmpty()) {
      chooseKind(target);
    }
    // Text can still become numbers, for such a column that is a feature too.
    Stream.concat(groups.stream(), clusters.stream()).forEach(this::readAsGroups);
    for (int column = 0; options.missingValues == null && column < layout.width(); column++) {
      if (plan.kinds[column] == Kind.TEXT
          && layout.sample().storesText(column)
          && !computedWith.get(column)) {
        plan.takeAsLevels(column, missingValues);
      }
    }
  }

  /** The one column that groups the rows for folds, by its own name, if there is one. */
  private List<String> foldsBy(ReadOptions options) {
    ColumnNames names = layout.names();
    return options.foldsBy == null
        ? List.of()
        : List.of(names.get(names.resolve(options.foldsBy, "withFoldsBy", origin)));
  }

  private void readAsGroups(int column) {
    plan.kinds[column] = Kind.TEXT;
    if (layout.sample().stored(column) == Stored.CATEGORIES) {
      categorical.set(column);
    }
  }

  /** A column of events is a short way to write a formula. */
  private ModelTerms bindEvent(String event, ReadOptions options) {
    if (options.formula != null || options.numberColumns != null) {
      throw new InvalidInputException(
          "withEvent cannot go with withFormula; write Surv(time, event) on its left-hand side");
    }
    ColumnNames names = layout.names();
    int time =
        options.target == null
            ? usualTarget()
            : names.resolve(options.target, "withTarget", origin);
    int flag = names.resolve(event, "withEvent", origin);
    List<Integer> chosen = names.resolveAll(options.features, "withFeatures", origin);
    if (flag == time || chosen.contains(time) || chosen.contains(flag)) {
      throw origin.error("withTarget, withEvent and withFeatures must name different columns");
    }
    List<Integer> ignored = names.resolveAll(options.ignored, "withIgnored", origin);
    List<String> features =
        chosen.stream()
            .sorted()
            .distinct()
            .filter(c -> !ignored.contains(c))
            .map(names::get)
            .toList();
    return ModelFormula.survival(names.get(time), names.get(flag))
        .bind(names, chosen.isEmpty() ? others(options) : features);
  }

  private ModelTerms bind(String text, ReadOptions options) {
    if (options.target != null || !options.features.isEmpty() || options.numberColumns != null) {
      throw new InvalidInputException(
          "withFormula names the response and the features, so it cannot go with "
              + (options.target != null ? "withTarget" : "withFeatures"));
    }
    return ModelFormula.parse(text).bind(layout.names(), others(options));
  }

  /** What a formula's dot stands for. */
  private List<String> others(ReadOptions options) {
    Set<String> others = new LinkedHashSet<>(layout.names().all());
    others.removeAll(numberRoles(options));
    Stream.of(
            layout.names().resolveAll(options.ignored, "withIgnored", origin),
            layout.names().resolveAll(options.absorbed, "withAbsorbed", origin),
            layout.names().resolveAll(options.clusters, "withClusters", origin),
            layout.names().resolveAll(foldsBy(options), "withFoldsBy", origin),
            IntStream.range(0, layout.width())
                .filter(c -> layout.isBlank(c) || layout.isRowNames(c))
                .boxed()
                .toList())
        .flatMap(List::stream)
        .forEach(column -> others.remove(layout.names().get(column)));
    return List.copyOf(others);
  }

  /** The columns of the weights, the offset and the exposure. */
  private Set<String> numberRoles(ReadOptions options) {
    Set<String> columns = new HashSet<>();
    String[] names = {options.weights, options.offset, options.exposure};
    String[] settings = {"withWeights", "withOffset", "withExposure"};
    for (int k = 0; k < names.length; k++) {
      if (names[k] != null) {
        columns.add(layout.names().get(layout.names().resolve(names[k], settings[k], origin)));
      }
    }
    return columns;
  }

  /** Refuses another part for a target's column. */
  private void refuseTarget(int column, String option) {
    if (column == target || targets.get(column)) {
      throw origin.error(
          option + " names the target, " + Wording.quote(layout.names().get(column)));
    }
  }

  private int chooseTarget(ReadOptions options) {
    if (formula != null) {
      return layout.names().findExactly(formula.target(numberRoles(options)));
    }
    return options.target == null
        ? usualTarget()
        : layout.names().resolve(options.target, "withTarget", origin);
  }

  /** Has the features parsed straight into rows, where that is possible. */
  public void preferRows() {
    if (groups.isEmpty()) {
      plan.preferRows(features, roles.all().stream().map(layout.names()::findExactly).toList());
    }
  }

  private void refuseNumbers(int column, String option) {
    if (plan.kinds[column] == Kind.NUMBER) {
      throw origin.error(
          option
              + " names "
              + Wording.quote(layout.names().get(column))
              + (targets.get(column)
                  ? ", which is one of many targets"
                  : ", which holds the weights, offset or exposure")
              + " and must be numbers");
    }
  }

  private List<Integer> takeGroups(List<String> lists, String option) {
    List<Integer> columns = layout.names().resolveAll(lists, option, origin);
    for (int column : columns) {
      refuseTarget(column, option);
      refuseNumbers(column, option);
      taken.set(column);
    }
    return columns.stream().distinct().toList();
  }

  /** The column names that the options use. */
  public static List<String> mentionedNames(ReadOptions options) {
    List<String> names = new ArrayList<>();
    Stream.of(
            options.target,
            options.event,
            options.weights,
            options.offset,
            options.exposure,
            options.foldsBy)
        .filter(Objects::nonNull)
        .forEach(names::add);
    for (List<String> lists :
        List.of(
            options.targets,
            options.features,
            options.ignored,
            options.categorical,
            options.absorbed,
            options.clusters)) {
      lists.forEach(list -> names.addAll(List.of(list.split(","))));
    }
    if (options.formula != null) {
      names.addAll(ModelFormula.parse(options.formula).names());
    }
    if (options.numberColumns != null) {
      names.addAll(options.numberColumns);
    }
    return names;
  }

  private int usualTarget() {
    ColumnNames names = layout.names();
    int[] found = USUAL_TARGETS.stream().mapToInt(names::find).filter(c -> c >= 0).toArray();
    if (found.length != 1) {
      throw origin.error(
          "say which column to predict, such as withTarget("
              + Wording.literal(names.get(lastThatVaries()))
              + ")"
              + " (the columns are "
              + Wording.list(names.all())
              + ")");
    }
    origin.note(
        "the target is " + Wording.quote(names.get(found[0])) + "; choose another with withTarget");
    return found[0];
  }

  private int lastThatVaries() {
    for (int column = layout.width() - 1; column >= 0; column--) {
      if (layout.values(column, List.of()).stream().distinct().count() > 1) {
        return column;
      }
    }
    return layout.width() - 1;
  }

  private @Nullable String takeNumbers(@Nullable String name, String option) {
    if (name == null) {
      return null;
    }
    int column = layout.names().resolve(name, option, origin);
    refuseTarget(column, option);
    // One column may serve twice: an exposure is often a weight too.
    taken.set(column);
    plan.kinds[column] = Kind.NUMBER;
    return layout.names().get(column);
  }

  /**
   * Leaves out the names that are no columns. Among such names, a single letter in the other case
   * is one more of them if any name is spelled exactly, as T is beside the column t in t / T.
   */
  private List<String> present(List<String> wanted, @Nullable Consumer<String> absent) {
    ColumnNames names = layout.names();
    if (absent == null || wanted.stream().allMatch(name -> names.find(name) >= 0)) {
      return wanted;
    }
    boolean exact = wanted.stream().anyMatch(name -> names.findExactly(name) >= 0);
    List<String> present = new ArrayList<>();
    for (String name : wanted) {
      if ((exact && name.length() == 1 ? names.findExactly(name) : names.find(name)) >= 0) {
        present.add(name);
      } else {
        absent.accept(name);
      }
    }
    return present;
  }

  private int takeNamedNumbers(String name) {
    int column = layout.names().find(name);
    if (column < 0) {
      String columns = Wording.list(layout.names().all());
      throw origin.error(
          "no column is named " + Wording.quote(name) + "; the columns are " + columns);
    }
    plan.kinds[column] = Kind.NUMBER;
    return column;
  }

  private BitSet chooseFeatures(ReadOptions options) {
    BitSet chosen = new BitSet();
    ColumnNames names = layout.names();
    names.resolveAll(options.features, "withFeatures", origin).forEach(chosen::set);
    chosen.stream().forEach(column -> refuseTarget(column, "withFeatures"));
    if (options.features.isEmpty()) {
      chosen.set(0, layout.width());
      chosen.andNot(taken);
      IntStream.range(0, layout.width()).filter(layout::isBlank).forEach(chosen::clear);
    }
    names.resolveAll(options.ignored, "withIgnored", origin).forEach(chosen::clear);
    if (options.features.isEmpty()) {
      leaveOutRowNames(chosen);
    }
    return chosen;
  }

  private void leaveOutRowNames(BitSet chosen) {
    List<String> kept = new ArrayList<>();
    for (int column : chosen.stream().filter(layout::lacksName).toArray()) {
      if (layout.isRowNames(column)) {
        chosen.clear(column);
        String which = column == 0 ? "the first column" : "column " + (column + 1);
        origin.note(which + " has no name, so it is taken for row names and left out");
      } else {
        kept.add(layout.names().get(column));
      }
    }
    if (!kept.isEmpty()) {
      origin.note(
          "the header gives no name to "
              + Wording.list(kept)
              + "; if that is an index, leave it out with "
              + Wording.call("withIgnored", kept));
    }
  }

  /** A column without values in the sample is read as text, which can still become numbers. */
  private void chooseKind(int column) {
    if (plan.kinds[column] == Kind.NUMBER) {
      return;
    }
    plan.mayBeCategorical.set(column);
    Stored stored = layout.sample().stored(column);
    if (textual.get(column)) {
      plan.kinds[column] = Kind.TEXT;
      return;
    } else if (stored == Stored.NUMBERS || stored == Stored.DATES) {
      plan.kinds[column] = categorical.get(column) ? Kind.TEXT : Kind.NUMBER;
      return;
    }
    List<String> values = layout.values(column, plan.missingValues);
    boolean numeric =
        isMostlyNumbers(values.stream().filter(Notation::readsAsNumber).count(), values.size());
    if (computedWith.get(column) && Notation.areBooleans(values)) {
      numeric = true;
    } else if (stored == Stored.CATEGORIES && column != target) {
      categorical.set(column);
    } else if (layout.sample().storesText(column)
        && !computedWith.get(column)
        && !categorical.get(column)) {
      storedAsText.set(column, numeric ? holdsCodes(column, values) : column != target);
      numeric &= !storedAsText.get(column);
    }
    plan.kinds[column] = numeric && !categorical.get(column) ? Kind.NUMBER : Kind.TEXT;
  }

  /**
   * Whether numbers that a file stores as text are codes. Amounts and dates are not, nor are
   * fractions that seldom repeat. A target is numbers unless that would make one class of two.
   */
  private boolean holdsCodes(int column, List<String> values) {
    NumberParser parser = plan.parser();
    boolean measured =
        2 * values.stream().distinct().count() > values.size()
            && values.stream()
                .anyMatch(cell -> !cell.matches("[-+]?\\d+") && NumberParser.looksNumeric(cell));
    if (!isMostlyNumbers(
        values.stream().filter(NumberParser::looksNumeric).count(), values.size())) {
      return false;
    } else if (!Levels.twoSpellings(values, parser).isEmpty() || (column != target && !measured)) {
      return true;
    } else if (values.stream().distinct().count() > 2) {
      String name = layout.names().get(column);
      origin.note(
          "column "
              + Wording.quote(name)
              + " is stored as text, but is read as numbers; if these are codes, give "
              + Wording.call("withCategorical", List.of(name)));
    }
    return false;
  }

  /** In such a column a text is a typo, and never a reason to make categories. */
  static boolean isMostlyNumbers(long numbers, long cells) {
    return numbers > 0 && 2 * numbers >= cells;
  }
}
