package org.incnewton.io.internal.bytes;

import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Origin;

/** The kinds of file that their first bytes give away. */
public enum Signature {
  GZIP("gzip", "\u001f\u008b"),
  BZIP2("bzip2", "BZh"),
  XZ("xz", "\u00fd7zXZ\0"),
  ZSTD("zstd", "(\u00b5/\u00fd", "P*M\u0018"),
  TAR("tar"),
  ZIP("zip", "PK\3\4", "PK\5\6"),
  NPY("NumPy", "\u0093NUMPY"),
  SAFETENSORS("safetensors"),
  PARQUET("Parquet"),
  TEXT("text");

  /** So many bytes show any of them. */
  static final int LENGTH = 512;

  private static final int TAR_MARK = 257;

  /** A description, and then each way in which such a file may begin. */
  private static final String[][] NOT_READ = {
    {"an .xls workbook, or one with a password", "\u00d0\u00cf\u0011\u00e0"},
    {"a Feather or Arrow file", "ARROW1\0", "FEA1\0", "\u00ff\u00ff\u00ff\u00ff"},
    {
      "a Stata file",
      "<stata_dta>",
      "q\1\1\0",
      "q\2\1\0",
      "r\1\1\0",
      "r\2\1\0",
      "s\1\1\0",
      "s\2\1\0"
    },
    {"a Python pickle", "\u0080\2", "\u0080\3", "\u0080\4", "\u0080\5"},
    {"an R data file", "X\n\0\0\0", "RDX2\n", "RDX3\n"},
    {"an SPSS file", "$FL2@(#)", "$FL3@(#)"},
    {"a SAS file", "\0\0\0\0\0\0\0\0\0\0\0\0\u00c2\u00ea", "HEADER RECORD*******"},
    {"a MATLAB file", "MATLAB 5.0 MAT", "MATLAB 7.3 MAT"},
    {"an HDF5 file", "\u0089HDF"},
    {"an SQLite database", "SQLite format 3\0"},
    {"an Avro file", "Obj\1"},
    {"an ORC file", "ORC\n\u0003", "ORC\n\u0006", "ORC\u0011\0", "ORC\u000b\0"},
    {"an encrypted Parquet file", "PARE\u0015", "PARE\u001c"},
    {"a PDF document", "%PDF-"},
    {"an image", "\u0089PNG", "\u00ff\u00d8\u00ff"},
    {"a 7z archive", "7z\u00bc\u00af"},
    {"a RAR archive", "Rar!\u001a"},
    {"compressed with LZ4", "\4\"M\u0018"},
    {"compressed with compress", "\u001f\u009d"}
  };

  private final String label;
  private final List<String> beginnings;

  Signature(String label, String... beginnings) {
    this.label = label;
    this.beginnings = List.of(beginnings);
  }

  /** The kind of a file whose first bytes are these. One that is known but not read is refused. */
  static Signature of(String bytes, Origin origin) {
    for (Signature kind : values()) {
      if (kind.begins(bytes)) {
        return kind;
      }
    }
    for (String[] kind : NOT_READ) {
      for (int k = 1; k < kind.length; k++) {
        if (bytes.startsWith(kind[k])) {
          throw notRead(kind[0], origin);
        }
      }
    }
    return TEXT;
  }

  static InvalidInputException notRead(String description, Origin origin) {
    return origin.error(
        "this is "
            + description
            + ", which is not supported; save the data as CSV, Parquet, .xlsx or .npy");
  }

  private boolean begins(String bytes) {
    if (this == TAR) {
      return bytes.startsWith("ustar\0", TAR_MARK) || bytes.startsWith("ustar  \0", TAR_MARK);
    } else if (this == PARQUET) {
      // A column may be named PAR1 too.
      return bytes.startsWith("PAR1") && bytes.chars().anyMatch(c -> c < '\t' || c == '\u0015');
    } else if (this == SAFETENSORS) {
      // The length of a JSON object, in eight bytes, and then the object.
      return bytes.startsWith("\0\0\0\0{", 4);
    }
    for (String beginning : beginnings) {
      if (bytes.startsWith(beginning)) {
        // After its letters, bzip2 has a digit and the mark of a block or of the end.
        return this != BZIP2 || bytes.startsWith("1AY&SY", 4) || bytes.startsWith("\u0017rE8P", 4);
      }
    }
    return false;
  }

  @Override
  public String toString() {
    return label;
  }
}
