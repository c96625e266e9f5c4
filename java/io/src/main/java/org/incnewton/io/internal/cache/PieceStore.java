package org.incnewton.io.internal.cache;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Schema;

/**
 * Holds a file's pieces in memory while they fit, and moves them all to a cache once they do not.
 */
public final class PieceStore implements AutoCloseable {
  /** Large enough to hide a block's fixed costs. A pass holds about three blocks. */
  private static final long BLOCK_BYTES = 4 << 20;

  private static final int HEAP_PER_BLOCK = 32;

  private final String source;
  private final long mostBytes;
  private final long blockBytes =
      Math.min(BLOCK_BYTES, Runtime.getRuntime().maxMemory() / HEAP_PER_BLOCK);
  private final Deque<Piece> held = new ArrayDeque<>();
  private final Packer block = new Packer();
  private @Nullable CacheFile cache;
  private long bytesInBlock;
  private long bytes;
  private long rows;
  private long rowsRead;

  /** With {@code mostBytes} of {@link Long#MAX_VALUE}, what the heap cannot hold is refused. */
  public PieceStore(String source, long mostBytes) {
    this.source = source;
    this.mostBytes = mostBytes;
  }

  /** Whether this much would stay in memory, or be refused. */
  public boolean wouldHold(long rowCount, double byteCount) {
    return mostBytes == Long.MAX_VALUE || (byteCount <= mostBytes && rowCount <= Limits.ROWS);
  }

  public long rows() {
    return rows;
  }

  /** Whether so many more bytes would stay in memory. Too many for the heap are refused. */
  boolean hasRoomFor(long more) {
    boolean held = wouldHold(rows, (double) bytes + more);
    if (held) {
      Limits.requireRoom(source, rows, (double) bytes + more);
    }
    return held;
  }

  public void add(Piece piece) {
    rows += piece.rows();
    rowsRead += piece.rowsRead();
    bytes += piece.fittedBytes();
    held.add(piece);
    if (hasRoomFor(0)) {
      return;
    }
    try {
      spill();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private void spill() throws IOException {
    if (cache == null) {
      cache = new CacheFile();
    }
    while (!held.isEmpty()) {
      Piece piece = held.remove();
      piece.pack(block);
      bytesInBlock += piece.fittedBytes();
      if (bytesInBlock >= blockBytes) {
        cache.append(block.drain());
        bytesInBlock = 0;
      }
    }
  }

  /**
   * Ends the reading; the result owns the cache.
   *
   * @param encode may empty the list and its pieces
   */
  public <T extends Piece> StoredRows finish(
      Schema schema, Class<T> type, Function<Unpacker, T> unpack, Function<List<T>, Batch> encode)
      throws IOException {
    CacheFile file = cache;
    if (file == null) {
      List<T> pieces = new ArrayList<>(held.stream().map(type::cast).toList());
      held.clear();
      return StoredRows.inMemory(encode.apply(pieces).withColumnNames());
    }
    if (block.size() > 0) {
      file.append(block.drain());
    }
    cache = null;
    Function<Unpacker, Batch> decode =
        in -> {
          List<T> pieces = new ArrayList<>();
          while (in.hasMore()) {
            pieces.add(unpack.apply(in));
          }
          return encode.apply(pieces);
        };
    return new StoredRows(schema, rows, rowsRead - rows, null, new CachedBatches(file, decode));
  }

  /** Removes the cache of a reading that failed. */
  @Override
  public void close() throws IOException {
    if (cache != null) {
      cache.close();
    }
  }
}
