package org.incnewton.io.internal.bytes;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;

/** The one data file in a tar archive. A second one can only be found, and refused, at its end. */
final class TarMember extends FilterInputStream {
  private final InputStream archive;
  private final TarArchiveInputStream tar;
  private final Origin origin;
  private final String name;
  private boolean ended;

  private TarMember(InputStream archive, TarArchiveInputStream tar, Origin origin)
      throws IOException {
    super(tar);
    this.archive = archive;
    this.tar = tar;
    this.origin = origin;
    String first = nextDataFile();
    if (first == null) {
      throw ZipArchive.notOneFile(List.of(), origin);
    }
    name = first;
  }

  static InputStream open(InputStream archive, Origin origin) throws IOException {
    return new TarMember(archive, new TarArchiveInputStream(archive), origin);
  }

  private @Nullable String nextDataFile() throws IOException {
    for (TarArchiveEntry entry; (entry = tar.getNextEntry()) != null; ) {
      if (entry.isFile()
          && !entry.isSymbolicLink()
          && !entry.isLink()
          && ZipArchive.mayBeData(entry.getName())) {
        return entry.getName();
      }
    }
    return null;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int read = ended ? -1 : tar.read(bytes, offset, length);
    if (read < 0 && !ended) {
      ended = true;
      String second = nextDataFile();
      if (second != null) {
        throw ZipArchive.notOneFile(List.of(name, second), origin);
      }
      // The checksum of a compressed archive comes last.
      archive.transferTo(OutputStream.nullOutputStream());
    }
    return read;
  }
}
