/** Data files, their encoding as columns, and model files. */
module org.incnewton.io {
  requires transitive org.incnewton;
  requires ch.randelshofer.fastdoubleparser;
  requires com.fasterxml.jackson.core;
  requires com.google.protobuf;
  requires de.siegmar.fastcsv;

  exports org.incnewton.io;
}
