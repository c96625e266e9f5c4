package org.incnewton.internal.cuda.loading;

import java.util.function.IntSupplier;
import jcuda.CudaException;
import jcuda.driver.CUresult;
import jcuda.jcublas.cublasStatus;
import jcuda.jcusolver.cusolverStatus;
import jcuda.nvrtc.nvrtcResult;
import org.incnewton.DeviceException;

/** NVIDIA's libraries, each with its own status codes. In all of them 0 is success. */
public enum Api {
  DRIVER,
  COMPILER,
  BLAS,
  SOLVER;

  /** Makes a call and throws unless it succeeds, whichever way JCuda's global switch is set. */
  public void check(String name, IntSupplier call) {
    int status;
    try {
      status = call.getAsInt();
    } catch (CudaException e) {
      throw new DeviceException(name + " failed with " + e.getMessage(), e);
    }
    if (status != 0) {
      throw failure(name, status);
    }
  }

  DeviceException failure(String name, int status) {
    String text =
        switch (this) {
          case DRIVER -> CUresult.stringFor(status);
          case COMPILER -> nvrtcResult.stringFor(status);
          case BLAS -> cublasStatus.stringFor(status);
          case SOLVER -> cusolverStatus.stringFor(status);
        };
    return new DeviceException(name + " failed with " + text);
  }
}
