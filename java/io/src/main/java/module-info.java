/** Data files, their encoding as columns, and model files. */
module org.incnewton.io {
  requires transitive org.incnewton;
  requires transitive java.sql;
  requires ch.randelshofer.fastdoubleparser;
  requires com.fasterxml.aalto;
  requires com.fasterxml.jackson.core;
  requires com.google.protobuf;
  requires com.github.luben.zstd_jni;
  requires de.siegmar.fastcsv;
  requires dec;
  requires org.apache.commons.compress;
  requires java.xml;
  requires org.tukaani.xz;
  requires parquet.format.structures;
  requires snappy.java;

  exports org.incnewton.io;
}
