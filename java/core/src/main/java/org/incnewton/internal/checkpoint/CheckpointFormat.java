package org.incnewton.internal.checkpoint;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UTFDataFormatException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.incnewton.InvalidInputException;

/**
 * The bytes of a checkpoint, big-endian: a signature, the version, a count of entries, the entries,
 * and the CRC-32C of all that. An entry is a name, a count of rows, and for each row its length and
 * its doubles.
 */
final class CheckpointFormat {
  private static final byte[] SIGNATURE = "incnewton checkpoint\n".getBytes(US_ASCII);
  private static final int VERSION = 1;
  private static final int BUFFER = 1 << 16;

  private final Path file;

  /** The file's bytes that no count has claimed, which bounds what is allocated. */
  private long room;

  private CheckpointFormat(Path file) throws IOException {
    this.file = file;
    room = Files.size(file);
  }

  static void write(Map<String, double[][]> entries, OutputStream file) throws IOException {
    CheckedOutputStream checked = new CheckedOutputStream(file, new CRC32C());
    DataOutputStream out = new DataOutputStream(new BufferedOutputStream(checked, BUFFER));
    out.write(SIGNATURE);
    out.writeInt(VERSION);
    out.writeInt(entries.size());
    for (Map.Entry<String, double[][]> entry : entries.entrySet()) {
      out.writeUTF(entry.getKey());
      out.writeInt(entry.getValue().length);
      for (double[] row : entry.getValue()) {
        out.writeInt(row.length);
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * row.length);
        bytes.asDoubleBuffer().put(row);
        out.write(bytes.array());
      }
    }
    out.flush();
    out.writeInt((int) checked.getChecksum().getValue());
    out.flush();
  }

  static Map<String, double[][]> read(Path file) throws IOException {
    CheckpointFormat reader = new CheckpointFormat(file);
    try {
      reader.verify();
      return reader.entries();
    } catch (EOFException | UTFDataFormatException malformed) {
      throw reader.damaged();
    }
  }

  private void verify() throws IOException {
    try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(file), new CRC32C())) {
      if (!Arrays.equals(in.readNBytes(SIGNATURE.length), SIGNATURE)) {
        throw new InvalidInputException(file + ": this is not a checkpoint; choose another name");
      }
      for (long left = room - SIGNATURE.length - Integer.BYTES; left > 0; left -= BUFFER) {
        in.readNBytes((int) Math.min(left, BUFFER));
      }
      if ((int) in.getChecksum().getValue() != new DataInputStream(in).readInt()) {
        throw damaged();
      }
    }
  }

  private Map<String, double[][]> entries() throws IOException {
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(file), BUFFER))) {
      in.skipNBytes(SIGNATURE.length);
      if (in.readInt() != VERSION) {
        throw new InvalidInputException(file + ": this checkpoint needs a newer incnewton");
      }
      Map<String, double[][]> entries = new LinkedHashMap<>();
      for (int left = count(in, Integer.BYTES); left > 0; left--) {
        String name = in.readUTF();
        double[][] rows = new double[count(in, Integer.BYTES)][];
        for (int i = 0; i < rows.length; i++) {
          rows[i] = new double[count(in, Double.BYTES)];
          byte[] bytes = new byte[Double.BYTES * rows[i].length];
          in.readFully(bytes);
          ByteBuffer.wrap(bytes).asDoubleBuffer().get(rows[i]);
        }
        entries.put(name, rows);
      }
      return entries;
    }
  }

  /** Reads a count of things that each take some bytes of the file. */
  private int count(DataInputStream in, int bytesEach) throws IOException {
    int count = in.readInt();
    long bytes = (long) count * bytesEach;
    room -= bytes;
    if (count < 0 || room < 0 || bytes > Integer.MAX_VALUE) {
      throw damaged();
    }
    return count;
  }

  private InvalidInputException damaged() {
    return new InvalidInputException(
        file + ": the checkpoint is damaged or cut short; remove it to start afresh");
  }
}
