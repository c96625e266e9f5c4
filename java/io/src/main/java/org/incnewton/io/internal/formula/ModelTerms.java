package org.incnewton.io.internal.formula;

import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;

/**
 * A formula whose names are a table's columns, and whose terms are multiplied out.
 *
 * @param terms sets of positions in {@code predictors}, in R's order
 * @param combined for each absorbed category that is made of several columns, those columns
 */
public record ModelTerms(
    String text,
    Predictor response,
    boolean intercept,
    List<Predictor> predictors,
    List<BitSet> terms,
    List<Arithmetic> offsets,
    List<String> absorbed,
    List<List<String>> combined,
    List<String> warnings,
    @Nullable Surv survival) {

  /** The positions of the predictors that some term has. The others were subtracted. */
  public BitSet used() {
    BitSet used = new BitSet();
    terms.forEach(used::or);
    return used;
  }

  private Stream<Predictor> usedPredictors() {
    return used().stream().mapToObj(predictors::get);
  }

  /** The columns that a prediction reads as they are, whether numbers or text. */
  public Set<String> valueColumns() {
    Set<String> columns = new LinkedHashSet<>();
    Stream.concat(
            usedPredictors().filter(p -> !p.isFactor()).map(Predictor::value), offsets.stream())
        .forEach(value -> columns.addAll(value.columns()));
    return columns;
  }

  /** Those that are of use only as numbers. */
  public Set<String> computedColumns() {
    Set<String> columns = new LinkedHashSet<>();
    offsets.forEach(offset -> columns.addAll(offset.columns()));
    if (survival != null) {
      columns.addAll(responseColumns());
    }
    Stream.concat(usedPredictors(), Stream.of(response))
        .filter(p -> !p.isColumn())
        .forEach(p -> columns.addAll(p.value().columns()));
    return columns;
  }

  /** The columns on the right-hand side that are read as categories, whatever they hold. */
  public List<String> factorColumns() {
    Set<String> columns = new LinkedHashSet<>();
    usedPredictors()
        .forEach(p -> columns.addAll(p.isFactor() ? List.of(p.name()) : p.value().testedColumns()));
    offsets.forEach(offset -> columns.addAll(offset.testedColumns()));
    combined.forEach(columns::addAll);
    if (survival != null) {
      columns.addAll(survival.strata());
    }
    return List.copyOf(columns);
  }

  /** The columns whose levels the left-hand side tests, as in {@code status == "dead"}. */
  public List<String> testedInResponse() {
    return leftSide().flatMap(value -> value.testedColumns().stream()).distinct().toList();
  }

  private Stream<Arithmetic> leftSide() {
    return Stream.concat(
        Stream.of(response.value()),
        survival == null ? Stream.empty() : survival.values().stream());
  }

  private Set<String> responseColumns() {
    Set<String> columns = new LinkedHashSet<>();
    leftSide().forEach(value -> columns.addAll(value.columns()));
    return columns;
  }

  /** The response's first column that is neither on the right-hand side nor one of those given. */
  public String target(Collection<String> taken) {
    Set<String> elsewhere = valueColumns();
    elsewhere.addAll(factorColumns());
    elsewhere.addAll(absorbed);
    elsewhere.addAll(taken);
    // Of the columns of text, only the target may be absent from a prediction.
    Stream<String> texts =
        survival == null ? Stream.empty() : survival.event().testedColumns().stream();
    return Stream.concat(texts, response.value().allColumns().stream())
        .filter(column -> !elsewhere.contains(column))
        .findFirst()
        .orElseThrow(
            () -> fault(response.value(), "the response needs a column that has no other part"));
  }

  /** The response's columns, beside the target, that a prediction does not read. */
  public List<String> onlyInResponse(String target) {
    Set<String> values = valueColumns();
    return responseColumns().stream()
        .filter(column -> !column.equals(target) && !values.contains(column))
        .toList();
  }

  /** An error with a caret at some part of the formula. */
  public InvalidInputException fault(Arithmetic part, String reason) {
    return new FormulaText(text).fault(part.syntax(), reason);
  }

  /** An error with a caret where that part first names a column. */
  public InvalidInputException fault(Arithmetic part, String column, String reason) {
    Syntax name =
        part.syntax().nameLeaves().stream()
            .filter(leaf -> leaf.text().equals(column))
            .findFirst()
            .orElseThrow();
    return new FormulaText(text).fault(name, reason);
  }
}
