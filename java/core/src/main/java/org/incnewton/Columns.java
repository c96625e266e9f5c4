package org.incnewton;

import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.tables.Category;
import org.incnewton.internal.tables.ColumnSet;

/**
 * The named columns that a {@link FormulaSum} reads. It is immutable, but shares the arrays that it
 * is given; leave them unchanged while it is in use.
 *
 * <pre>{@code
 * Columns games =
 *     Columns.create()
 *         .withLevels("winner", List.of("Ajax", "Porto"))
 *         .withLevels("loser", List.of("Porto", "Celtic"))
 *         .withNumbers("margin", new double[] {2, 1});
 * }</pre>
 */
public final class Columns {
  private final ColumnSet contents;

  private Columns(ColumnSet contents) {
    this.contents = contents;
  }

  /** No columns yet. */
  public static Columns create() {
    return new Columns(ColumnSet.EMPTY);
  }

  /**
   * A dense or sparse matrix, which a {@code dot} reads in place. Its columns are x0, x1 and so on
   * unless the data set names them, and its labels are y.
   */
  public static Columns of(Dataset matrix) {
    return new Columns(ColumnSet.of(LabelledRows.of(matrix)));
  }

  /**
   * Adds a column of numbers. It can also index an unknown, with a level for each value.
   *
   * @throws InvalidInputException if the name is taken, or the other columns have another length
   */
  public Columns withNumbers(String name, double[] values) {
    return new Columns(contents.with(name, values, values.length));
  }

  /**
   * Adds a column that holds each row's level.
   *
   * @throws InvalidInputException if the name is taken, or the other columns have another length
   */
  public Columns withLevels(String name, List<String> cells) {
    return new Columns(contents.with(name, Category.of(cells), cells.size()));
  }

  /**
   * Adds a column of levels, in which each row has its level's place in the list.
   *
   * @throws InvalidInputException if the name is taken, the other columns have another length, or a
   *     code is no place in the list
   */
  public Columns withLevels(String name, int[] codes, List<String> levels) {
    return new Columns(contents.with(name, Category.of(codes, levels), codes.length));
  }

  /** Names the table in messages. */
  public Columns withName(String name) {
    return withName(name, contents.rowNames());
  }

  /** Names the table in messages, and each row, which is otherwise "row" and its number from 0. */
  public Columns withName(String name, IntFunction<String> rowNames) {
    return new Columns(
        contents.titled(Objects.requireNonNull(name), Objects.requireNonNull(rowNames)));
  }

  public int rows() {
    return contents.rows();
  }

  public List<String> columnNames() {
    return contents.names();
  }

  ColumnSet contents() {
    return contents;
  }
}
