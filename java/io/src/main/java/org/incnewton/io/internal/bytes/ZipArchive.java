package org.incnewton.io.internal.bytes;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;

/** A zip file: a workbook, a sparse matrix, or the wrapping of one data file. */
public final class ZipArchive implements Closeable {
  private static final Pattern NO_DATA =
      Pattern.compile(
          "(?is)(.*/)?(__MACOSX/.*|\\.[^/]*|(readme|licen[sc]e)(\\.(txt|md))?|thumbs\\.db|desktop\\.ini)");

  private static final Pattern NPY_VECTOR = Pattern.compile("'shape': \\(\\d+,\\)");

  /** NumPy pads the header of an array of plain numbers to this length. */
  private static final int NPY_HEADER_BYTES = 128;

  private final ZipFile zip;
  private final Origin origin;
  private final long bytes;
  private final Map<String, ZipArchiveEntry> entries = new LinkedHashMap<>();

  ZipArchive(Path file, Origin origin) throws IOException {
    this.origin = origin;
    bytes = Files.size(file);
    try {
      zip = ZipFile.builder().setPath(file).get();
    } catch (IOException | RuntimeException failure) {
      throw Unpacked.damaged(Signature.ZIP, origin, failure);
    }
    for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
      if (!entry.isDirectory()) {
        entries.put(entry.getName(), entry);
      }
    }
  }

  /** Not so for a read-me, nor for what a desktop adds to a folder. */
  public static boolean mayBeData(String name) {
    return !NO_DATA.matcher(name).matches();
  }

  static InvalidInputException notOneFile(List<String> names, Origin origin) {
    return origin.error(
        names.isEmpty()
            ? "the archive holds no data file"
            : "the archive holds several files, "
                + Wording.list(names)
                + "; unpack it and name one");
  }

  public List<String> names() {
    return List.copyOf(entries.keySet());
  }

  public boolean isWorkbook() {
    return entries.containsKey("[Content_Types].xml")
        && entries.keySet().stream().anyMatch(name -> name.matches("xl/workbook\\d*\\.xml"));
  }

  public boolean isSparseMatrix() {
    return entries.containsKey("format.npy") && entries.containsKey("shape.npy");
  }

  /**
   * The only data file; or of NumPy's matrix and vector, the vector if {@code labels} are wanted.
   */
  InputStream openOnly(boolean labels) throws IOException {
    if (entries.containsKey("xl/workbook.bin")) {
      throw Signature.notRead("a binary .xlsb workbook", origin);
    } else if (entries.containsKey("META-INF/manifest.xml") && entries.containsKey("content.xml")) {
      throw Signature.notRead("an OpenDocument file, such as .ods", origin);
    } else if (entries.keySet().stream().anyMatch(name -> name.endsWith("/data.pkl"))) {
      throw Signature.notRead("a PyTorch pickle", origin);
    }
    List<String> names = names().stream().filter(ZipArchive::mayBeData).toList();
    if (names.size() == 2 && names.stream().allMatch(name -> name.endsWith(".npy"))) {
      boolean first = holdsVector(names.get(0));
      if (first != holdsVector(names.get(1))) {
        return open(names.get(first == labels ? 0 : 1));
      }
    }
    if (names.size() != 1) {
      throw notOneFile(names, origin);
    }
    return open(names.get(0));
  }

  private boolean holdsVector(String name) throws IOException {
    try (InputStream in = open(name)) {
      byte[] header = in.readNBytes(NPY_HEADER_BYTES);
      return NPY_VECTOR.matcher(new String(header, StandardCharsets.ISO_8859_1)).find();
    }
  }

  /** The size that the archive states for an entry, to which {@link #open} holds it. */
  public long size(String name) {
    return entry(name).getSize();
  }

  public long packedBytes() {
    return bytes;
  }

  private ZipArchiveEntry entry(String name) {
    ZipArchiveEntry entry = entries.get(name);
    if (entry == null) {
      throw origin.error("the archive lacks " + Wording.quote(name));
    }
    return entry;
  }

  /** An entry, which is checked against its size and checksum as it is read. */
  public InputStream open(String name) {
    ZipArchiveEntry entry = entry(name);
    if (!zip.canReadEntryData(entry)) {
      throw origin.error(
          Wording.quote(name) + " has a password, or is packed in a way that is not supported");
    }
    Limits.requireModestExpansion(bytes, (double) entry.getSize(), origin);
    return new Unpacked(
        Signature.ZIP,
        () -> new Verified(zip.getInputStream(entry), entry),
        () -> bytes,
        () -> false,
        origin);
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  private static final class Verified extends CheckedInputStream {
    private final ZipArchiveEntry entry;
    private long count;

    Verified(InputStream in, ZipArchiveEntry entry) {
      super(in, new CRC32());
      this.entry = entry;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int read = super.read(bytes, offset, length);
      count += Math.max(read, 0);
      boolean whole = count == entry.getSize() && getChecksum().getValue() == entry.getCrc();
      if ((read < 0 || count >= entry.getSize()) && !whole) {
        throw new ZipException(entry.getName() + " does not match its size and checksum");
      }
      return read;
    }
  }
}
