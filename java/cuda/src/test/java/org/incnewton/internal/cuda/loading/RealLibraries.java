package org.incnewton.internal.cuda.loading;

import java.nio.file.Path;
import java.util.List;
import jcuda.jcublas.JCublas2;
import jcuda.jcusolver.JCusolver;
import jcuda.libraryPropertyType;

/**
 * Loads NVIDIA's real libraries as the product would under some driver, and calls each through
 * JCuda. A process can hold one version only, so native-build/check starts this once for each.
 */
final class RealLibraries {
  private RealLibraries() {}

  /** Takes the driver's version, and prints what answered and then every file that was loaded. */
  public static void main(String[] arguments) {
    NativeLibraries.loadAll(Integer.parseInt(arguments[0]), List.of(90));
    int[] blas = new int[1];
    int[] solver = new int[1];
    int major = libraryPropertyType.MAJOR_VERSION;
    Api.BLAS.check("cublasGetProperty", () -> JCublas2.cublasGetProperty(major, blas));
    Api.SOLVER.check("cusolverGetProperty", () -> JCusolver.cusolverGetProperty(major, solver));
    new Nvrtc(90).compile(KernelSource.file("matrix.cu"));
    System.out.println(NativeLibraries.describe());
    System.out.println("cuBLAS " + blas[0] + ", cuSOLVER " + solver[0]);
    for (Path file : LibrarySearch.loadedFiles()) {
      if (file.toString().contains("/nvidia/")) {
        System.out.println(file);
      }
    }
  }
}
