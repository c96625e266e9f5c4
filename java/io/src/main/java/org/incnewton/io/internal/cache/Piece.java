package org.incnewton.io.internal.cache;

/** Some rows as they were parsed, before the whole file has settled what they mean. */
public interface Piece {
  /** The rows that are held. */
  int rows();

  /** Counts dropped rows too. */
  long rowsRead();

  /** The memory that the rows take while they are fitted. */
  long fittedBytes();

  void pack(Packer out);
}
