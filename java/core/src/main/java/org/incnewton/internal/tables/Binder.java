package org.incnewton.internal.tables;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.formula.SumFormula.Kind;
import org.incnewton.internal.formula.SumFormula.Name;
import org.incnewton.internal.formula.SumFormula.Reference;
import org.incnewton.internal.spi.Variable;

/** Decides what each name in a sum's formulas is, and gives the unknowns their places. */
final class Binder {
  /** The most unknowns, indexed names and dots that one formula may have. */
  static final int MOST_VARIABLES = 100;

  /** A formula's use of an unknown's name. */
  private record Use(int part, Reference reference, Index index) {}

  /** Some columns of a table, which is known by the first part that has it. */
  private record Index(int table, List<String> columns) {}

  private final List<Part> parts;
  private final Map<String, List<Use>> uses = new LinkedHashMap<>();
  private final Map<Index, Category> categories = new HashMap<>();
  private final Map<Index, Design> dots = new HashMap<>();

  /** Names with the same indexes, such as the two coordinates of a point, share their levels. */
  private final Map<List<Index>, LevelSet> levelSets = new HashMap<>();

  final Unknowns unknowns = new Unknowns();
  final List<String> warnings = new ArrayList<>();

  Binder(List<Part> parts) {
    this.parts = parts;
    for (int p = 0; p < parts.size(); p++) {
      collect(p);
    }
    if (uses.isEmpty()) {
      throw new InvalidInputException("there is no unknown: every name in the formula is a column");
    }
    uses.forEach((name, all) -> unknowns.add(name, levels(all)));
    uses.forEach((name, all) -> warnOfTwins(name, levelSets.get(indexes(all)), all));
  }

  /** Each column is read by itself, so one file's 01 does not meet another's 1. */
  private void warnOfTwins(String name, @Nullable LevelSet levels, List<Use> all) {
    List<String> twins =
        levels == null || indexes(all).size() < 2 ? List.of() : levels.twinNumbers();
    if (!twins.isEmpty()) {
      warnings.add(
          "%s has the levels %s and %s, and each gets its own unknown; if they are one, spell them alike"
              .formatted(
                  Checks.quoted(name), Checks.quoted(twins.get(0)), Checks.quoted(twins.get(1))));
    }
  }

  private void collect(int p) {
    Part part = parts.get(p);
    if (part.table().rows() == 0) {
      throw new InvalidInputException(part.table().title() + " has no rows");
    }
    warnings.addAll(part.formula().slips(List.copyOf(part.table().columns().keySet())));
    int table = 0;
    while (parts.get(table).table().columns() != part.table().columns()) {
      table++;
    }
    int count = 0;
    for (Reference reference : part.formula().references()) {
      if (part.isColumn(reference)) {
        continue;
      } else if (++count > MOST_VARIABLES) {
        String limit =
            "a formula has at most " + MOST_VARIABLES + " unknowns, indexed names and dots";
        throw part.formula().fault(reference.name(), limit);
      }
      Use use = new Use(p, reference, new Index(table, part.columnsOf(reference)));
      List<Use> all = uses.computeIfAbsent(reference.name().text(), name -> new ArrayList<>());
      all.add(use);
      check(part, use, all.get(0).reference());
    }
  }

  private void check(Part part, Use use, Reference first) {
    Reference reference = use.reference();
    Name name = reference.name();
    part.formula().checkColumns(reference, part.table().title(), part.table().names());
    Set<String> seen = new HashSet<>();
    for (Name column : reference.columns()) {
      if (!seen.add(column.text()) && reference.kind() == Kind.DOT) {
        throw part.formula().fault(column, "this dot has the column twice");
      }
    }
    if (!form(reference).equals(form(first))) {
      String here = Checks.quoted(name.text()) + " is " + form(reference) + " here";
      throw part.formula().fault(name, here + ", but was " + form(first) + " before");
    } else if (reference.kind() == Kind.DOT && use.index().columns().isEmpty()) {
      throw part.formula().fault(name, "no column is left for this dot; list its columns");
    }
  }

  private static String form(Reference reference) {
    int width = reference.columns().size();
    return switch (reference.kind()) {
      case PLAIN -> "a single unknown";
      case DOT -> "the coefficients of a dot";
      case INDEXED -> "indexed by " + width + (width == 1 ? " column" : " columns");
    };
  }

  private @Nullable LevelSet levels(List<Use> all) {
    return switch (all.get(0).reference().kind()) {
      case PLAIN -> null;
      case DOT ->
          LevelSet.listing(
              all.stream().flatMap(use -> use.index().columns().stream()).distinct().toList());
      case INDEXED ->
          levelSets.computeIfAbsent(
              indexes(all),
              indexes -> LevelSet.of(indexes.stream().map(this::categories).toList()));
    };
  }

  /** The distinct indexes, in an order that does not depend on the formula's. */
  private static List<Index> indexes(List<Use> all) {
    return all.stream()
        .map(Use::index)
        .distinct()
        .sorted(
            Comparator.comparingInt(Index::table).thenComparing(one -> one.columns().toString()))
        .toList();
  }

  private List<Category> categories(Index index) {
    ColumnSet table = parts.get(index.table()).table();
    return index.columns().stream()
        .map(
            name ->
                categories.computeIfAbsent(
                    new Index(index.table(), List.of(name)), key -> table.category(name)))
        .toList();
  }

  /** What a part's reference to an unknown reads. */
  Variable variable(int part, Reference reference) {
    Unknowns.Named named = unknowns.named(reference.name().text());
    LevelSet levels = named.levels();
    if (levels == null) {
      return new Variable.Shared(named.first());
    }
    List<Use> all = uses.getOrDefault(named.name(), List.of());
    Index index =
        all.stream()
            .filter(use -> use.part() == part && use.reference() == reference)
            .findFirst()
            .orElseThrow()
            .index();
    if (reference.kind() == Kind.INDEXED) {
      return new Variable.Indexed(
          named.first(), named.size(), levels.codes(indexes(all).indexOf(index)));
    }
    return new Variable.Dot(
        dots.computeIfAbsent(index, key -> parts.get(part).table().side(key.columns())),
        index.columns().stream().mapToInt(column -> named.first() + levels.find(column)).toArray());
  }
}
