package org.incnewton.io.internal.parquet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.RowGroup;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.parquet.ChunkPages.DataPage;

/** Reads one column of one row group, some rows at a time. */
final class ColumnCursor {
  private static final int AT_A_TIME = 1 << 10;

  private final ParquetColumn column;
  private final Origin origin;
  private final ChunkPages pages;
  private final int[] levels = new int[AT_A_TIME];
  private final int[] scratch = new int[AT_A_TIME];
  private @Nullable DataPage page;
  private long entriesLeft;
  private int doneInPage;
  private int lastDefinition;

  /** A list ends where the next begins, so {@link #nextList} reads one entry ahead, into this. */
  private final ValueSlice ahead;

  private boolean isAhead;
  private final long fileBytes;

  ColumnCursor(ParquetPart file, RowGroup group, ParquetColumn column) {
    this.column = column;
    origin = file.origin;
    fileBytes = file.bytes;
    ahead = new ValueSlice(column.type(), 1);
    try {
      ColumnMetaData chunk = group.columns.get(column.index()).meta_data;
      pages = new ChunkPages(file, column, chunk);
      entriesLeft = chunk.num_values;
    } catch (RuntimeException failure) {
      throw ParquetPart.damaged(failure, "", origin);
    }
  }

  /**
   * Lets go of the page if it holds more than this, to read it again when needed. Says if it did.
   */
  boolean releaseAbove(long bytes) {
    if (pages.heldBytes() <= bytes) {
      return false;
    }
    pages.release();
    page = null;
    return true;
  }

  /**
   * Reads the next rows, each of {@code length} values.
   *
   * @param last whether these rows should end the column
   * @return how many had that length; if that is not all, the cursor is spent
   */
  int read(ValueSlice out, int rows, int length, boolean last) {
    try {
      out.clear();
      if (!column.isList()) {
        ParquetPart.require(entries(out, 0, rows, 0));
        return rows;
      }
      for (int row = 0; row < rows; row++) {
        int first = row * length;
        ParquetPart.require(entriesLeft > 0);
        if (!entries(out, first, 1, 0)) {
          return row - 1;
        } else if (lastDefinition < column.listDefinition()) {
          out.markAbsent(first, first + length);
        } else if (!entries(out, first + 1, length - 1, 1)) {
          return row;
        }
      }
      return last && entriesLeft > 0 ? rows - 1 : rows;
    } catch (IOException | RuntimeException failure) {
      throw damaged(failure);
    }
  }

  /**
   * The next row's list, of any length, with an empty text for a null element; null for a null
   * list. A cursor that is read this way is read no other way.
   */
  @Nullable
  List<String> nextList() {
    try {
      if (!isAhead) {
        Limits.requireModestExpansion(fileBytes, (double) entriesLeft * Long.BYTES, origin);
        ParquetPart.require(entriesLeft > 0 && readAhead());
      }
      boolean isNull = lastDefinition < column.listDefinition() - 1;
      List<String> list = new ArrayList<>();
      isAhead = false;
      while (!isAhead) {
        if (lastDefinition >= column.listDefinition()) {
          list.add(ahead.text(0));
        }
        if (list.size() > Limits.COLUMNS) {
          throw origin.error(
              "column "
                  + Wording.quote(column.name())
                  + " has a list of more than the limit of "
                  + Wording.count(Limits.COLUMNS, "element"));
        } else if (entriesLeft == 0) {
          break;
        }
        isAhead = readAhead();
      }
      return isNull ? null : list;
    } catch (IOException | RuntimeException failure) {
      throw damaged(failure);
    }
  }

  /** Reads one entry, and says whether it begins a row. */
  private boolean readAhead() throws IOException {
    DataPage current = pageWithEntries();
    boolean begins = repeats(current.repetitions(), 1, 0);
    ahead.clear();
    decode(current, ahead, 0, 1);
    doneInPage++;
    entriesLeft--;
    return begins;
  }

  /** The length of the first list that is not empty, or 0. The cursor is then spent. */
  int firstLength() {
    try {
      ValueSlice one = new ValueSlice(column.type(), 1);
      int length = 0;
      while (entriesLeft > 0 && length <= Limits.COLUMNS) {
        if (!entries(one, 0, 1, length == 0 ? 0 : 1)) {
          break;
        }
        length += lastDefinition >= column.listDefinition() ? 1 : 0;
      }
      return length;
    } catch (IOException | RuntimeException failure) {
      throw damaged(failure);
    }
  }

  /** The texts of the column's dictionary, in order. The cursor is then spent. */
  List<String> dictionary() {
    try {
      ValueSlice entries = pages.firstDictionary();
      return entries == null ? List.of() : List.of(entries.texts);
    } catch (IOException | RuntimeException failure) {
      throw damaged(failure);
    }
  }

  private InvalidInputException damaged(Exception failure) {
    return ParquetPart.damaged(failure, ", in column " + Wording.quote(column.name()), origin);
  }

  /** Reads values and nulls, unless there are too few or one has another repetition level. */
  private boolean entries(ValueSlice out, int from, int count, int repetition) throws IOException {
    if (count > entriesLeft) {
      return false;
    }
    entriesLeft -= count;
    for (int at = from; at < from + count; ) {
      DataPage current = pageWithEntries();
      int run = Math.min(Math.min(AT_A_TIME, from + count - at), current.entries() - doneInPage);
      if (column.isList() && !repeats(current.repetitions(), run, repetition)) {
        return false;
      }
      decode(current, out, at, run);
      doneInPage += run;
      at += run;
    }
    return true;
  }

  private boolean repeats(HybridRuns repetitions, int count, int expected) {
    if (repetitions.skipRunOf(expected, count)) {
      return true;
    }
    repetitions.read(levels, count);
    for (int i = 0; i < count; i++) {
      if (levels[i] != expected) {
        return false;
      }
    }
    return true;
  }

  private void decode(DataPage from, ValueSlice out, int at, int count) {
    int defined = column.definition();
    if (defined == 0 || from.definitions().skipRunOf(defined, count)) {
      lastDefinition = defined;
      from.values().read(out, at, count, scratch);
      return;
    }
    from.definitions().read(levels, count);
    lastDefinition = levels[count - 1];
    int present = 0;
    for (int i = 0; i < count; i++) {
      present += levels[i] == defined ? 1 : 0;
    }
    from.values().read(out, at, present, scratch);
    // The values are spread out from the end, so that none is overwritten before it has moved.
    for (int i = count - 1; i >= present; i--) {
      if (levels[i] == defined) {
        out.move(at + --present, at + i);
      } else {
        out.markAbsent(at + i, at + i + 1);
      }
    }
  }

  private DataPage pageWithEntries() throws IOException {
    DataPage current = page != null ? page : reopen();
    while (doneInPage == current.entries()) {
      current = pages.next();
      doneInPage = 0;
    }
    page = current;
    return current;
  }

  /** Reads the first page, or a released one again, up to where it had got. */
  private DataPage reopen() throws IOException {
    DataPage again = pages.next();
    ValueSlice passed = new ValueSlice(column.type(), doneInPage == 0 ? 0 : AT_A_TIME);
    for (int done = 0; done < doneInPage; done += AT_A_TIME) {
      int run = Math.min(AT_A_TIME, doneInPage - done);
      if (column.isList()) {
        again.repetitions().read(levels, run);
      }
      decode(again, passed, 0, run);
    }
    return again;
  }
}
