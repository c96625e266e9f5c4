package org.incnewton.io.internal.design;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.design.Variable.Factor;
import org.incnewton.io.internal.formula.Arithmetic;
import org.incnewton.io.internal.formula.FormulaLimits;
import org.incnewton.io.internal.formula.Surv;

/**
 * The columns that a formula makes of a table's.
 *
 * @param table the columns that are read, of which no category has a reference level
 * @param terms in the order of their columns: those that hold a number, those of categories alone,
 *     and last one for each absorbed combination and each absorbed category of the table
 */
public record FormulaSchema(
    TableSchema table,
    String text,
    Arithmetic response,
    boolean intercept,
    List<Interaction> terms,
    List<Arithmetic> offsets,
    @Nullable Surv survival)
    implements Schema {

  public FormulaSchema {
    double numbers = 0;
    double all = 0;
    for (Interaction term : terms.subList(0, terms.size() - absorbed(terms, table))) {
      numbers += term.isCoded() ? 0 : term.size();
      all += term.size();
      if (numbers > Math.max(FormulaLimits.NUMBER_COLUMNS, table.numbers().size())
          || all > FormulaLimits.COLUMNS) {
        throw new InvalidInputException(
            "with the term "
                + Wording.quote(term.name())
                + " the formula expands to more than the limit of "
                + (all > FormulaLimits.COLUMNS
                    ? Wording.count(FormulaLimits.COLUMNS, "column")
                    : Wording.count(FormulaLimits.NUMBER_COLUMNS, "column") + " of numbers"));
      }
    }
  }

  /** How many of the terms, counted from the last, are absorbed. */
  public static int absorbed(List<Interaction> terms, TableSchema table) {
    return table.absorbed() + (int) terms.stream().filter(Interaction::isCombination).count();
  }

  @Override
  public Map<String, Integer> absorbedLevels() {
    Map<String, Integer> levels = new LinkedHashMap<>();
    terms
        .subList(terms.size() - absorbed(terms, table), terms.size())
        .forEach(term -> levels.put(term.name(), term.columns()));
    return levels;
  }

  /** The table that a schema reads, with a formula or without. */
  public static Optional<TableSchema> tableOf(Schema schema) {
    Schema read = schema instanceof FormulaSchema formula ? formula.table : schema;
    return read instanceof TableSchema table ? Optional.of(table) : Optional.empty();
  }

  @Override
  public DataFormat format() {
    return DataFormat.TABLE;
  }

  @Override
  public List<String> columnNames() {
    List<String> names = new ArrayList<>();
    terms.forEach(term -> names.addAll(term.columnNames()));
    return TableSchema.distinctBesideIntercept(names);
  }

  @Override
  public List<String> columnTerms() {
    return terms.stream()
        .flatMap(term -> Collections.nCopies(term.columns(), term.name()).stream())
        .toList();
  }

  @Override
  public List<String> textLabels() {
    return response.isColumn() && survival == null ? table.textLabels() : List.of();
  }

  @Override
  public Optional<String> target() {
    return Optional.of(survival == null ? response.title() : survival.title(response));
  }

  @Override
  public List<String> referenceLevels() {
    return terms.stream()
        .flatMap(term -> term.parts().stream())
        .filter(Interaction.Part::hasReference)
        .map(part -> part.variable().name() + "=" + ((Factor) part.variable()).levels().get(0))
        .distinct()
        .toList();
  }

  @Override
  public int fileVersion() {
    int version = Math.max(hasEvents() ? 3 : response.fileVersion(), table.fileVersion());
    for (Arithmetic offset : offsets) {
      version = Math.max(version, offset.fileVersion());
    }
    return terms.stream()
        .flatMap(term -> term.parts().stream())
        .mapToInt(part -> part.variable().fileVersion())
        .reduce(version, Math::max);
  }

  @Override
  public boolean hasEvents() {
    return survival != null;
  }

  /** The memory that one row of the data set takes. */
  long bytesPerRow() {
    return terms.stream().mapToLong(t -> t.isCoded() ? Integer.BYTES : 8L * t.columns()).sum() + 32;
  }
}
