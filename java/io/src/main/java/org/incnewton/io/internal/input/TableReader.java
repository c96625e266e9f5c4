package org.incnewton.io.internal.input;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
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
import org.incnewton.io.internal.table.Footer;
import org.incnewton.io.internal.table.TableBlock;
import org.incnewton.io.internal.table.TableBlock.Fault;
import org.incnewton.io.internal.table.TableLayout;
import org.incnewton.io.internal.table.TableParser;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.WhenMissing;
import org.incnewton.io.internal.table.TextSample.Line;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.NumberParser;
import org.incnewton.io.internal.text.ParallelParser;
import org.incnewton.io.internal.text.TextChunks;
import org.incnewton.io.internal.text.TextChunks.Chunk;

/**
 * Reads CSV and its relatives. The first lines give the layout and a plan for each column; pieces
 * of the file are then parsed side by side into blocks, which a learner sums up into a schema and
 * an encoder turns into a data set.
 */
final class TableReader implements FormatReader {
  private final TextChunks text;
  private final ReadOptions options;
  private final Origin origin;
  private long rowsRead;

  TableReader(TextChunks text, ReadOptions options, Origin origin) {
    this.text = text;
    this.options = options;
    this.origin = origin;
  }

  @Override
  public StoredRows readAll(PieceStore store) throws IOException {
    TableColumns columns = chooseColumns();
    NumberParser parser = columns.plan.numberParser(options.decimalMark);
    TableLearner learner = new TableLearner(columns, parser, origin);
    parse(
        columns.plan,
        parser,
        true,
        block -> {
          learner.add(block);
          store.add(block);
        });
    TableSchema schema = learner.finish(options.referenceLevels);
    TableEncoder encoder = learner.encoder(schema);
    return store.finish(
        schema, TableBlock.class, TableBlock::unpack, blocks -> encoder.encode(blocks, false));
  }

  @Override
  public Schema scan() throws IOException {
    TableColumns columns = chooseColumns();
    NumberParser parser = columns.plan.numberParser(options.decimalMark);
    TableLearner learner = new TableLearner(columns, parser, origin);
    parse(columns.plan, parser, true, learner::add);
    return learner.finish(options.referenceLevels);
  }

  @Override
  public void readBlocks(Schema known, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    TableSchema schema = (TableSchema) known;
    List<String> missingValues =
        Objects.requireNonNullElse(options.missingValues, schema.missingValues());
    TableLayout layout =
        TableLayout.recognise(text, options, schema.usedColumns(), missingValues, origin);
    Map<String, Integer> matched = TableMatcher.match(layout, schema, predicting, origin);
    WhenMissing whenMissing = predicting ? WhenMissing.MARK : WhenMissing.DROP;
    TablePlan plan =
        new TablePlan(
            layout, missingValues, options.dropMissing ? whenMissing : WhenMissing.REFUSE);
    TableMatcher.assignKinds(plan, schema, matched, predicting);
    NumberParser parser = plan.numberParser(options.decimalMark, schema.decimalComma());
    TableEncoder encoder =
        new TableEncoder(schema, plan, matched, parser, options.ignoreUnseenLevels, origin);
    boolean totalIsNoLevel =
        schema.categories().stream().flatMap(c -> c.levels().stream()).noneMatch(Footer::saysTotal);
    parse(
        plan,
        parser,
        totalIsNoLevel,
        block -> sink.accept(encoder.encode(List.of(block), predicting)));
  }

  private TableColumns chooseColumns() throws IOException {
    List<String> missingValues =
        Objects.requireNonNullElse(options.missingValues, Cells.USUAL_MISSING_VALUES);
    TableLayout layout =
        TableLayout.recognise(
            text, options, TableColumns.mentionedNames(options), missingValues, origin);
    TableColumns columns = new TableColumns(layout, options, missingValues, origin);
    columns.preferRows();
    return columns;
  }

  private void parse(
      TablePlan plan, NumberParser parser, boolean totalIsNoLevel, Consumer<TableBlock> sink)
      throws IOException {
    List<Line> sample = plan.layout.sample();
    boolean mayEndInTotals =
        totalIsNoLevel
            && sample.size() > 2
            && sample.subList(0, sample.size() - 1).stream()
                .noneMatch(row -> Footer.saysTotal(row.cell(0)));
    ParallelParser.run(
        () -> next(plan.layout.separator(), mayEndInTotals),
        chunk -> text.consume(chunk, piece -> TableParser.parse(piece, plan, parser)),
        block -> {
          block.rowsBefore = rowsRead;
          rowsRead += block.rowsRead;
          if (block.fault != null) {
            throw error(block.fault, block.rowsBefore, plan, parser);
          }
          sink.accept(block);
        },
        options.threads);
  }

  private @Nullable Chunk next(char separator, boolean mayEndInTotals) throws IOException {
    Chunk chunk = text.next(separator);
    return chunk != null && chunk.last()
        ? Footer.trim(chunk, separator, mayEndInTotals, origin)
        : chunk;
  }

  private InvalidInputException error(
      Fault fault, long rowsBefore, TablePlan plan, NumberParser parser) {
    long row = rowsBefore + fault.row();
    String place = RowPlaces.describe(row, fault.line());
    if (fault.column() >= 0) {
      place += ", column " + Wording.quote(plan.layout.names().get(fault.column()));
    }
    String problem = fault.problem();
    if (problem == null) {
      problem = parser.explain(fault.cell(), plan.advice(fault.column(), row));
    }
    return origin.error(place + ": " + problem);
  }
}
