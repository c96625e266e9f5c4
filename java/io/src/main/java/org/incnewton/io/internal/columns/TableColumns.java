package org.incnewton.io.internal.columns;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.columns.TableSchema.Roles;
import org.incnewton.io.internal.table.ColumnNames;
import org.incnewton.io.internal.table.TableLayout;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TablePlan.WhenMissing;
import org.incnewton.io.internal.text.NumberParser;

/** The part that each column of a table plays in a new fit, as the options and the sample say. */
public final class TableColumns {
  private static final List<String> USUAL_TARGETS = List.of("target", "label", "class", "y");

  public final TablePlan plan;
  public final Roles roles;
  final int target;

  /** In the order of the file, but the absorbed ones last. */
  final List<Integer> features;

  final List<Integer> absorbed;
  final List<Integer> clusters;

  /** The columns that the user called categorical. */
  final BitSet categorical = new BitSet();

  private final TableLayout layout;
  private final Origin origin;
  private final BitSet taken = new BitSet();

  public TableColumns(
      TableLayout layout, ReadOptions options, List<String> missingValues, Origin origin) {
    this.layout = layout;
    this.origin = origin;
    ColumnNames names = layout.names();
    plan =
        new TablePlan(
            layout, missingValues, options.dropMissing ? WhenMissing.DROP : WhenMissing.REFUSE);
    target =
        options.target == null ? usualTarget() : names.resolve(options.target, "--target", origin);
    taken.set(target);
    roles =
        new Roles(
            names.get(target),
            takeNumbers(options.weights, "--weights"),
            takeNumbers(options.offset, "--offset"),
            takeNumbers(options.exposure, "--exposure"));
    absorbed = takeGroups(options.absorbed, "withAbsorbed");
    clusters = takeGroups(options.clusters, "withClusters");
    if (options.numberColumns != null) {
      features =
          present(options.numberColumns, options.absentColumns).stream()
              .map(this::takeNamedNumbers)
              .toList();
      plan.kinds[target] = Kind.NUMBER;
      return;
    }
    names.resolveAll(options.categorical, "--categorical", origin).forEach(categorical::set);
    categorical.stream().forEach(column -> refuseNumbers(column, "--categorical"));
    absorbed.forEach(categorical::set);
    Stream<Integer> listed = chooseFeatures(options).stream().boxed();
    features = Stream.concat(listed.filter(c -> !absorbed.contains(c)), absorbed.stream()).toList();
    features.forEach(this::chooseKind);
    chooseKind(target);
    // Text can still become numbers, for a cluster column that is a feature too.
    clusters.forEach(column -> plan.kinds[column] = Kind.TEXT);
  }

  /** Has the features parsed straight into rows, where that is possible. */
  public void preferRows() {
    plan.preferRows(features, roles.all().stream().map(layout.names()::findExactly).toList());
  }

  private void refuseNumbers(int column, String option) {
    if (plan.kinds[column] == Kind.NUMBER) {
      throw origin.error(
          option
              + " names "
              + Wording.quote(layout.names().get(column))
              + ", which holds the weights, offset or exposure and must be numbers");
    }
  }

  private List<Integer> takeGroups(List<String> lists, String option) {
    List<Integer> columns = layout.names().resolveAll(lists, option, origin);
    for (int column : columns) {
      if (column == target) {
        throw origin.error(option + " names the target, " + Wording.quote(roles.target()));
      }
      refuseNumbers(column, option);
      taken.set(column);
    }
    return columns.stream().distinct().toList();
  }

  /** The column names that the options use. */
  public static List<String> mentionedNames(ReadOptions options) {
    List<String> names = new ArrayList<>();
    Stream.of(options.target, options.weights, options.offset, options.exposure)
        .filter(Objects::nonNull)
        .forEach(names::add);
    for (List<String> lists :
        List.of(
            options.features,
            options.ignored,
            options.categorical,
            options.absorbed,
            options.clusters)) {
      lists.forEach(list -> names.addAll(List.of(list.split(","))));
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
          "say which column to predict, such as --target "
              + Wording.argument(List.of(names.get(lastThatVaries())))
              + " (the columns are "
              + Wording.list(names.all())
              + ")");
    }
    origin.note(
        "the target is " + Wording.quote(names.get(found[0])) + "; choose another with --target");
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
    if (column == target) {
      throw origin.error(option + " names the target, " + Wording.quote(name));
    }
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
          "no column is named "
              + Wording.quote(name)
              + "; the columns are "
              + columns
              + ", and a parameter needs a value in --start");
    }
    plan.kinds[column] = Kind.NUMBER;
    return column;
  }

  private BitSet chooseFeatures(ReadOptions options) {
    BitSet chosen = new BitSet();
    ColumnNames names = layout.names();
    names.resolveAll(options.features, "--features", origin).forEach(chosen::set);
    if (chosen.get(target)) {
      throw origin.error("--features names the target, " + Wording.quote(names.get(target)));
    }
    if (options.features.isEmpty()) {
      chosen.set(0, layout.width());
      chosen.andNot(taken);
      layout.unnamed().stream().filter(layout::isBlank).forEach(chosen::clear);
    }
    names.resolveAll(options.ignored, "--ignore", origin).forEach(chosen::clear);
    if (options.features.isEmpty()
        && chosen.get(0)
        && layout.hasHeader()
        && layout.unnamed().get(0)) {
      chosen.clear(0);
      origin.note("the first column has no name, so it is taken for row names and left out");
    }
    return chosen;
  }

  /** A column without values in the sample is read as text, which can still become numbers. */
  private void chooseKind(int column) {
    if (plan.kinds[column] == Kind.NUMBER) {
      return;
    }
    plan.mayBeCategorical.set(column);
    List<String> values = layout.values(column, plan.missingValues);
    long numbers = values.stream().filter(NumberParser::looksNumeric).count();
    boolean numeric = !categorical.get(column) && isMostlyNumbers(numbers, values.size());
    plan.kinds[column] = numeric ? Kind.NUMBER : Kind.TEXT;
  }

  /** In such a column a text is a typo, and never a reason to make categories. */
  static boolean isMostlyNumbers(long numbers, long cells) {
    return numbers > 0 && 2 * numbers >= cells;
  }
}
