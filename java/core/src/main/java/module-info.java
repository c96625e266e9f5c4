/**
 * Generalised linear models, curves and finite sums, and the CPU back end.
 *
 * <p>Start the JVM with {@code --add-modules jdk.incubator.vector} for the vector kernels. That
 * module is not required here, because every build that used this one would then warn of it.
 */
@SuppressWarnings("module") // The modules that it exports to are built after it.
module org.incnewton {
  requires static jdk.management;

  exports org.incnewton;
  exports org.incnewton.internal to
      org.incnewton.cuda,
      org.incnewton.io;
  exports org.incnewton.internal.cpu to
      org.incnewton.cuda;
  exports org.incnewton.internal.cpu.task to
      org.incnewton.cuda;
  exports org.incnewton.internal.data to
      org.incnewton.cuda,
      org.incnewton.io;
  exports org.incnewton.internal.family to
      org.incnewton.cuda,
      org.incnewton.io;
  exports org.incnewton.internal.formula to
      org.incnewton.cuda,
      org.incnewton.io;
  exports org.incnewton.internal.link to
      org.incnewton.cuda;
  exports org.incnewton.internal.rows to
      org.incnewton.io;
  exports org.incnewton.internal.selfcheck to
      org.incnewton.cuda;
  exports org.incnewton.internal.spi to
      org.incnewton.cuda,
      org.incnewton.io;
  exports org.incnewton.internal.vector to
      org.incnewton.cuda;

  uses org.incnewton.internal.spi.BackendProvider;
}
