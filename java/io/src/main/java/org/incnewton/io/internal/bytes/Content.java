package org.incnewton.io.internal.bytes;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;

/** What a source holds once any compression and archive around it have been taken off. */
public final class Content implements Closeable {
  /** Enough for a gzipped table in a gzipped tar, and an end for an archive that holds itself. */
  private static final int MOST_LAYERS = 4;

  private final Source source;
  private final Origin origin;
  private final boolean labels;
  private final Deque<Closeable> opened = new ArrayDeque<>();
  private CountedStream packed = new CountedStream(InputStream.nullInputStream(), count -> {});
  private long packedBytes;
  private Bytes bytes = new Bytes(packed);
  private Signature signature = Signature.PARQUET;

  /** A file or folder that has just these bytes, if there is one. */
  private @Nullable Path file;

  private @Nullable ZipArchive zip;

  private Content(Source source, boolean labels, Origin origin) {
    this.labels = labels;
    this.source = source;
    this.origin = origin;
  }

  /** A folder is taken for the parts of a Parquet table. */
  public static Content open(Source source, Origin origin) throws IOException {
    return open(new Content(source, false, origin));
  }

  /** The same for a matrix's labels, which may share an archive with it. */
  public static Content openLabels(Source source, Origin origin) throws IOException {
    return open(new Content(source, true, origin));
  }

  private static Content open(Content content) throws IOException {
    try {
      content.unwrap();
      return content;
    } catch (IOException | RuntimeException failure) {
      content.close();
      throw failure;
    }
  }

  private void unwrap() throws IOException {
    Path named = source.file();
    if (named != null && Files.isDirectory(named)) {
      file = named;
      return;
    }
    InputStream in =
        named != null ? keep(Bytes.open(named)) : Objects.requireNonNull(source.stream());
    packed = new CountedStream(in, source.progress());
    file = named != null && Files.isRegularFile(named) ? named : null;
    in = packed;
    for (int layer = 0; layer <= MOST_LAYERS; layer++) {
      bytes = new Bytes(in);
      signature = Signature.of(bytes.beginning(), origin);
      InputStream inner = inner();
      if (inner == null) {
        return;
      }
      in = keep(inner);
      file = null;
    }
    throw origin.error("it is packed more than the limit of " + MOST_LAYERS + " times over");
  }

  /** What this layer wraps, or null if it is the data itself. */
  private @Nullable InputStream inner() throws IOException {
    Signature kind = signature;
    Bytes outer = bytes;
    return switch (kind) {
      case GZIP, BZIP2, XZ, ZSTD -> unpacked(() -> Compression.open(kind, outer, origin));
      case TAR -> unpacked(() -> TarMember.open(outer, origin));
      case ZIP -> {
        ZipArchive archive = keep(new ZipArchive(file(), origin));
        packedBytes = packedBytes > 0 ? packedBytes : archive.packedBytes();
        zip = archive;
        yield archive.isWorkbook() || archive.isSparseMatrix()
            ? null
            : unpacked(() -> archive.openOnly(labels));
      }
      default -> null;
    };
  }

  private InputStream unpacked(Unpacked.Opener opener) {
    return new Unpacked(
        signature, opener, () -> Math.max(packedBytes, packed.count()), packed::failed, origin);
  }

  private <T extends Closeable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }

  public Signature signature() {
    return signature;
  }

  public Bytes bytes() {
    return bytes;
  }

  /** The archive, where the signature is {@link Signature#ZIP}. */
  public ZipArchive zip() {
    return Objects.requireNonNull(zip);
  }

  /** Whether the bytes lie in a file as they are, so that {@link #file} need copy nothing. */
  public boolean isFile() {
    return file != null;
  }

  /**
   * For formats that are not read from start to end. What comes from a pipe, or is packed, is
   * copied to a temporary file, from wherever {@link #bytes} has got to.
   */
  public Path file() throws IOException {
    if (file == null) {
      Path copy = TemporaryFiles.create(".copy");
      copy.toFile().deleteOnExit();
      keep(() -> Files.deleteIfExists(copy));
      try (OutputStream out = Files.newOutputStream(copy)) {
        bytes.transferTo(out);
      }
      file = copy;
    }
    return file;
  }

  /** Tells how many bytes of {@link #file} have been dealt with. */
  public void reportProgress(long bytesDone) {
    if (Objects.equals(file, source.file())) {
      source.progress().accept(bytesDone);
    }
  }

  @Override
  public void close() throws IOException {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }
}
