package org.incnewton.io.internal.bytes;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;

/** What a library unpacks. Its failures become errors that name the file, as does a bomb. */
final class Unpacked extends InputStream {
  /** Opens the library's stream, which may fail as reading it may. */
  interface Opener {
    InputStream open() throws IOException;
  }

  private final Signature kind;
  private final Opener opener;
  private final LongSupplier packedBytes;
  private final BooleanSupplier sourceFailed;
  private final Origin origin;
  private @Nullable InputStream in;
  private long count;

  Unpacked(
      Signature kind,
      Opener opener,
      LongSupplier packedBytes,
      BooleanSupplier sourceFailed,
      Origin origin) {
    this.kind = kind;
    this.opener = opener;
    this.packedBytes = packedBytes;
    this.sourceFailed = sourceFailed;
    this.origin = origin;
  }

  static InvalidInputException damaged(Signature kind, Origin origin, Exception cause) {
    return origin.error("the " + kind + " data is damaged or cut short", cause);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int read;
    try {
      in = in != null ? in : opener.open();
      read = length == 0 ? 0 : in.read(bytes, offset, length);
    } catch (InvalidInputException named) {
      throw named;
    } catch (IOException | RuntimeException failure) {
      if (sourceFailed.getAsBoolean()) {
        throw failure;
      }
      throw damaged(kind, origin, failure);
    }
    count += Math.max(read, 0);
    Limits.requireModestExpansion(packedBytes.getAsLong(), (double) count, origin);
    return read;
  }

  @Override
  public void close() throws IOException {
    if (in != null) {
      in.close();
    }
  }
}
