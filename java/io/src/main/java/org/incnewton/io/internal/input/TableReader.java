package org.incnewton.io.internal.input;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.incnewton.Columns;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.SumFormula;
import org.incnewton.io.internal.Contrasts;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.FormatReader;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.cache.StoredRows;
import org.incnewton.io.internal.columns.TableColumns;
import org.incnewton.io.internal.columns.TableEncoder;
import org.incnewton.io.internal.columns.TableLearner;
import org.incnewton.io.internal.columns.TableMatcher;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.design.FormulaEncoder;
import org.incnewton.io.internal.design.FormulaRows;
import org.incnewton.io.internal.design.FormulaSchema;
import org.incnewton.io.internal.table.StyleFinder;
import org.incnewton.io.internal.table.TableBlock;
import org.incnewton.io.internal.table.TableBlock.Fault;
import org.incnewton.io.internal.table.TableLayout;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.WhenMissing;
import org.incnewton.io.internal.table.TableSource;
import org.incnewton.io.internal.text.Cells;

/**
 * Reads a table of any kind. Its first rows give the layout and a plan for each column; the rest is
 * then parsed into blocks, which a learner sums up into a schema and an encoder turns into a data
 * set.
 */
final class TableReader implements FormatReader {
  private final TableSource table;
  private final ReadOptions options;
  private final Origin origin;
  private final Set<Integer> passedOver = new HashSet<>();
  private long rowsRead;
  private long unexposedRows;

  TableReader(TableSource table, ReadOptions options, Origin origin) {
    this.table = table;
    this.options = options;
    this.origin = origin;
  }

  @Override
  public StoredRows readAll(PieceStore store) throws IOException {
    TableColumns columns = chooseColumns();

    TableLearner learner = new TableLearner(columns, columns.plan.parser(), origin);
    parse(
        columns.plan,
        block -> {
          learner.add(block);
          store.add(block);
        });
    TableSchema schema = learner.finish(Contrasts.of(options));
    TableEncoder encoder = learner.encoder(schema);
    StoredRows rows =
        store.finish(
            schema, TableBlock.class, TableBlock::unpack, blocks -> encoder.encode(blocks, false));
    return columns.formula == null
        ? rows
        : FormulaRows.expand(columns.formula, Contrasts.of(options), rows, store);
  }

  @Override
  public Schema scan() throws IOException {
    if (options.formula != null
        || options.event != null) { // Knots take several passes, which need a cache.
      try (PieceStore store = new PieceStore(origin.name(), 0);
          StoredRows rows = readAll(store)) {
        return rows.schema();
      }
    }
    TableColumns columns = chooseColumns();

    TableLearner learner = new TableLearner(columns, columns.plan.parser(), origin);
    parse(columns.plan, learner::add);
    return learner.finish(Contrasts.of(options));
  }

  @Override
  public void readBlocks(Schema known, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    if (known instanceof FormulaSchema formula) {
      FormulaEncoder encoder = new FormulaEncoder(formula, predicting, options.ignoreUnseenLevels);
      readBlocks(formula.table(), predicting, raw -> encoder.encodeInParts(raw).forEach(sink));
      return;
    }
    TableSchema fitted = (TableSchema) known;
    List<String> missingValues =
        Objects.requireNonNullElse(options.missingValues, fitted.missingValues());
    TableLayout layout = table.layout(fitted.usedColumns(), missingValues);
    TableSchema schema = lacksOptionalWeights(fitted, layout) ? fitted.withoutWeights() : fitted;
    Map<String, Integer> matched = TableMatcher.match(layout, schema, predicting, origin);
    WhenMissing whenMissing = predicting ? WhenMissing.MARK : WhenMissing.DROP;
    TablePlan plan =
        new TablePlan(
            layout, missingValues, options.dropMissing ? whenMissing : WhenMissing.REFUSE);
    TableMatcher.assignKinds(plan, schema, matched, predicting);
    if (options.missingValues == null) {
      TableMatcher.keepLevelsThatLookMissing(plan, schema, matched);
    }
    StyleFinder.follow(plan, options.decimalMark, schema.style(), matched, origin);
    plan.knownLevels = schema.categories().stream().map(TableSchema.Category::levels).toList();
    if (!predicting) {
      leaveOutUnexposedRows(plan, schema.roles(), name -> matched.getOrDefault(name, -1));
    }
    TableEncoder encoder =
        new TableEncoder(schema, plan, matched, plan.parser(), options.ignoreUnseenLevels, origin);
    parse(plan, block -> sink.accept(encoder.encode(List.of(block), predicting)));
  }

  private boolean lacksOptionalWeights(TableSchema schema, TableLayout layout) {
    String weights = schema.roles().weights();
    if (!options.weightsOptional
        || weights == null
        || !layout.hasHeader()
        || layout.names().find(weights) >= 0) {
      return false;
    }
    origin.note("it has no column " + Wording.quote(weights) + ", so its rows are not weighted");
    return true;
  }

  /** See {@link Input#readColumns}. */
  Columns readColumns(@Nullable SumFormula formula) throws IOException {
    List<String> missingValues = Cells.missingValues(options.missingValues);
    TableLayout layout = table.layout(ColumnCollector.names(formula), missingValues);
    TablePlan plan =
        new TablePlan(
            layout, missingValues, options.dropMissing ? WhenMissing.DROP : WhenMissing.REFUSE);
    ColumnCollector columns = new ColumnCollector(plan, formula, origin);
    if (formula != null) {
      formula.slips(layout.names().all()).forEach(options::warn);
    }
    if (options.missingValues == null) {
      columns.keepStoredTexts();
    }
    StyleFinder.learn(plan, options.decimalMark, origin);
    parse(plan, columns::add);
    return columns.finish(options::warn);
  }

  private TableColumns chooseColumns() throws IOException {
    List<String> missingValues = Cells.missingValues(options.missingValues);
    TableLayout layout = table.layout(TableColumns.mentionedNames(options), missingValues);
    TableColumns columns = new TableColumns(layout, options, missingValues, origin);
    columns.preferRows();
    StyleFinder.learn(columns.plan, options.decimalMark, origin);
    leaveOutUnexposedRows(columns.plan, columns.roles, layout.names()::findExactly);
    return columns;
  }

  private static void leaveOutUnexposedRows(
      TablePlan plan, TableSchema.Roles roles, ToIntFunction<String> column) {
    if (roles.exposure() != null) {
      plan.leaveOutUnexposedRows(
          column.applyAsInt(roles.exposure()), column.applyAsInt(roles.target()));
    }
  }

  private void parse(TablePlan plan, Consumer<TableBlock> sink) throws IOException {
    table.parse(
        plan,
        block -> {
          block.place(rowsRead);
          rowsRead += block.rowsRead;
          unexposedRows += block.unexposedRows;
          if (block.fault != null) {
            throw error(block.fault, block.rowsBefore, plan);
          }
          block.parenthesised.stream()
              .forEach(column -> noteParentheses(plan.layout.names().get(column)));
          if (block.passedOver != null && passedOver.add(block.passedOver.column())) {
            origin.note(
                "column "
                    + Wording.quote(plan.layout.names().get(block.passedOver.column()))
                    + " has cells that are not numbers, such as "
                    + Wording.quote(block.passedOver.cell())
                    + ", so their rows cannot be scored");
          }
          sink.accept(block);
        });
    if (unexposedRows > 0) {
      origin.note("left out " + Wording.count(unexposedRows, "row") + " with an exposure of 0");
    }
  }

  private void noteParentheses(String column) {
    origin.note(
        "in column "
            + Wording.quote(column)
            + ", numbers in parentheses or before a minus are read as negative");
  }

  private InvalidInputException error(Fault fault, long rowsBefore, TablePlan plan) {
    long row = rowsBefore + fault.row();
    String place = RowPlaces.describe(row, fault.line());
    if (fault.column() >= 0) {
      place += ", column " + Wording.quote(plan.layout.names().get(fault.column()));
    }
    String problem = fault.problem();
    return origin.error(
        place
            + ": "
            + (problem != null ? problem : plan.explain(fault.column(), row, fault.cell())));
  }
}
