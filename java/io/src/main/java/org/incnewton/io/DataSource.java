package org.incnewton.io;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.incnewton.io.internal.bytes.Bytes;

/** Where data comes from, and what messages call it. */
public final class DataSource {
  private interface Opener {
    InputStream open() throws IOException;
  }

  private final String name;
  private final Opener opener;

  private DataSource(String name, Opener opener) {
    this.name = name;
    this.opener = opener;
  }

  /** A file, opened anew for each reading. */
  public static DataSource of(Path file) {
    return new DataSource(file.toString(), () -> Bytes.open(file));
  }

  /** A stream, which is good for one reading and is left open. */
  public static DataSource of(InputStream stream, String name) {
    return new DataSource(
        name,
        () ->
            new FilterInputStream(stream) {
              @Override
              public void close() {}
            });
  }

  public String name() {
    return name;
  }

  InputStream open() throws IOException {
    return opener.open();
  }
}
