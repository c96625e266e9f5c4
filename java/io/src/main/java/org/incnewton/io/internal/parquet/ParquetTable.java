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
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.parquet.ParquetFolder.Member;
import org.incnewton.io.internal.parquet.ParquetSample.Field;
import org.incnewton.io.internal.table.TableBlock;
import org.incnewton.io.internal.table.TableLayout;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TableSource;
import org.incnewton.io.internal.text.ParallelParser;

/** A Parquet file, or a folder of parts, as a table. Only the columns that a plan uses are read. */
public final class ParquetTable implements TableSource, Closeable {
  private final Content content;

  private final Origin origin;
  private final List<Member> members;
  private final ParquetPart firstPart;
  private final ParquetSample sample;
  private final ParallelParser workers;
  private long bytesDone;

  public ParquetTable(Content content, ReadOptions options, Origin origin) throws IOException {
    this.content = content;

    this.origin = origin;
    members = ParquetFolder.list(content.file(), options, origin);
    workers = new ParallelParser(options.threads);
    firstPart = firstWithRows(members);
    try {
      sample = new ParquetSample(firstPart, members);
    } catch (RuntimeException failure) {
      firstPart.close();
      throw failure;
    }
  }

  private static ParquetPart firstWithRows(List<Member> members) throws IOException {
    for (int k = 0; ; k++) {
      ParquetPart part = ParquetPart.open(members.get(k).file(), members.get(k).origin());
      if (!part.rowGroups.isEmpty() || k == members.size() - 1) {
        return part;
      }
      part.close();
    }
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
    for (Member member : members) {
      if (member.origin() == firstPart.origin) {
        parse(firstPart, member, plan, sink);
        continue;
      }
      try (ParquetPart part = ParquetPart.open(member.file(), member.origin())) {
        parse(part, member, plan, sink);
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
      } else if (column == null || column.isList() != field.column().isList()) {
        throw part.origin.error(
            "this part lacks the column " + Wording.quote(name) + " that the first has");
      } else if (!column.problem().isEmpty()) {
        throw part.origin.error(
            "column "
                + Wording.quote(name)
                + " cannot be read, since it holds "
                + column.problem()
                + "; leave it out with "
                + Wording.call("withIgnored", List.of(name)));
      }
      used.add(new Field(column, field.first(), field.length()));
    }
    return used;
  }

  @Override
  public void close() throws IOException {
    workers.close();
    firstPart.close();
  }
}
