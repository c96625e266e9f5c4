package org.incnewton.io.internal.bytes;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.incnewton.internal.Nullable;

/**
 * Where data comes from: a file or folder, or else a stream that is left open.
 *
 * @param progress is told how many of the source's own bytes have been dealt with
 */
public record Source(
    String name, @Nullable Path file, @Nullable InputStream stream, LongConsumer progress) {
  public static Source of(Path file) {
    return new Source(file.toString(), file, null, bytes -> {});
  }
}
