/**
 * The CUDA back end. JCuda stays on the class path, because as a module it cannot find the jars
 * that hold its native libraries.
 */
module org.incnewton.cuda {
  requires org.incnewton;

  provides org.incnewton.internal.spi.BackendProvider with
      org.incnewton.internal.cuda.CudaProvider;
}
