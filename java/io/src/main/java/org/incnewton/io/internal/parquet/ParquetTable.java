package org.incnewton.io.internal.parquet;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.parquet.format.RowGroup;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.parquet.ParquetFolder.Member;
import org.incnewton.io.internal.parquet.ParquetSample.Field;
import org.incnewton.io.internal.table.TableBlock;
import org.incnewton.io.internal.table.TableLayout;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.table.TableSource;
import org.incnewton.io.internal.text.Notation;
import org.incnewton.io.internal.text.ParallelParser;

/** A Parquet file, or a folder of parts, as a table. Only the columns that a plan uses are read. */
public final class ParquetTable implements TableSource, Closeable {
  private final Content content;

  private final Origin origin;
  private final List<Member> members;

  private final ParquetSample sample;
  private final ParallelParser workers;
  private long bytesDone;

  /** A schema that is {@code known} says which list holds tags, where the options otherwise do. */
  public ParquetTable(Content content, ReadOptions options, @Nullable Schema known, Origin origin)
      throws IOException {
    this.content = content;

    this.origin = origin;
    members = ParquetFolder.list(content.file(), options, origin);
    sample = new ParquetSample(members, new TagRule(members, options, known, origin), origin);
    workers = new ParallelParser(options.threads);
  }

  @Override
  public TableLayout layout(List<String> expectedNames, List<String> missingValues) {
    if (sample.names.isEmpty()) {
      throw origin.error("the table has no columns");
    }
    return TableLayout.of(sample.names, sample, origin);
  }

  @Override
  public void parse(TablePlan plan, Consumer<TableBlock> sink) throws IOException {
    noteKeysReadAsNumbers(plan);
    for (Member member : members) {
      if (member.origin() == sample.firstPart.origin) {
        parse(sample.firstPart, member, plan, sink);
        continue;
      }
      try (ParquetPart part = ParquetPart.open(member.file(), member.origin())) {
        parse(part, member, plan, sink);
      }
    }
  }

  /** Nothing in a folder's name says whether it is a code, and pandas takes it for one. */
  private void noteKeysReadAsNumbers(TablePlan plan) {
    for (String key : sample.keys) {
      int column = sample.names.lastIndexOf(key);
      if (plan.kinds[column] == Kind.NUMBER
          && plan.mayBeCategorical.get(column)
          && plan.notation(column).isPlain()) {
        origin.note(
            "the folders' key "
                + Wording.quote(key)
                + " is read as numbers; if these are codes, give "
                + Wording.call("withCategorical", List.of(key)));
      }
    }
  }

  private void parse(ParquetPart part, Member member, TablePlan plan, Consumer<TableBlock> sink)
      throws IOException {
    if (part.rowGroups.isEmpty()) {
      return;
    }
    Map<Integer, String> keys = new HashMap<>();
    for (String key : sample.keys) {
      keys.put(sample.names.lastIndexOf(key), member.keys().getOrDefault(key, ""));
    }
    RowGroupReader reader =
        new RowGroupReader(plan, usedFields(part, plan), keys, workers, part.origin);
    double rows = part.rowGroups.stream().mapToDouble(group -> (double) group.num_rows).sum();
    Limits.requireModestExpansion(
        part.bytes, rows * reader.cellsPerRow() * Long.BYTES, part.origin);
    long rowsBefore = 0;
    content.reportProgress(bytesDone);
    for (RowGroup group : part.rowGroups) {
      reader.read(
          part,
          group,
          rowsBefore,
          block -> {
            sink.accept(block);
            bytesDone += (long) (block.rowsRead / rows * part.bytes);
            content.reportProgress(bytesDone);
          });
      rowsBefore += group.num_rows;
    }
  }

  /** Parts may have their columns in different orders. */
  private List<Field> usedFields(ParquetPart part, TablePlan plan) {
    Map<String, Deque<ParquetColumn>> byName = new HashMap<>();
    part.columns.forEach(
        column -> byName.computeIfAbsent(column.name(), name -> new ArrayDeque<>()).add(column));
    List<Field> used = new ArrayList<>();
    for (Field field : sample.fields) {
      String name = field.column().name();
      ParquetColumn column = byName.getOrDefault(name, new ArrayDeque<>()).poll();
      if (IntStream.range(0, field.length())
          .allMatch(k -> plan.kinds[field.first() + k] == Kind.SKIP)) {
        continue;
      } else if (column == null
          || (column.isList() != field.column().isList() && !column.type().isNull())) {
        throw part.origin.error(
            "this part lacks the column " + Wording.quote(name) + " that the first has");
      } else if (field.tags() && !column.canHoldTags()) {
        throw part.origin.error(
            "column " + Wording.quote(name) + " must hold tags, which are texts or integers");
      } else if (!field.tags() && !column.problem().isEmpty()) {
        throw part.origin.error(
            "column "
                + Wording.quote(name)
                + " cannot be read, since it holds "
                + column.problem()
                + "; leave it out with "
                + Wording.call("withIgnored", List.of(name)));
      }
      used.add(
          new Field(
              inTableUnit(column, field, plan, part), field.first(), field.length(), field.tags()));
    }
    return used;
  }

  /** A part's column in the unit that the whole table is read in. */
  private static ParquetColumn inTableUnit(
      ParquetColumn column, Field field, TablePlan plan, ParquetPart part) {
    Notation wanted = plan.notation(field.first());
    ValueType type = column.type();
    if (field.column().stored() == Stored.DATES
        && column.stored() == Stored.NUMBERS
        && type.isWhole()) {
      throw part.origin.error(
          "column "
              + Wording.quote(column.name())
              + " holds whole numbers, where another part has dates");
    } else if (type.isNull() || !field.column().type().unit.isUnit()) {
      return column;
    }
    ValueType converted = type.in(wanted);
    if (converted == null) {
      throw part.origin.error(
          "column "
              + Wording.quote(column.name())
              + " holds "
              + (type.unit.isUnit() ? type.unit.name() : "values with no unit")
              + ", which cannot be read as "
              + wanted.name());
    }
    return column.withType(converted);
  }

  @Override
  public void close() throws IOException {
    workers.close();
    sample.close();
  }
}
