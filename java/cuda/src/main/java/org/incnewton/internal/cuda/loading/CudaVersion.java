package org.incnewton.internal.cuda.loading;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A major version of CUDA: the names of its libraries, and what it asks of a driver and a card. */
public enum CudaVersion {
  V13(13, 580, 75),
  V12(12, 525, 70);

  /** The libraries whose names end in CUDA's own version. Those of the others do not tell it. */
  private static final Pattern NUMBERED =
      Pattern.compile("lib(?:cublas|cublasLt|nvrtc|nvJitLink)\\.so\\.(\\d+).*");

  final int major;
  final int oldestDriver;

  /** 75 for sm_75. */
  final int oldestCapability;

  CudaVersion(int major, int oldestDriver, int oldestCapability) {
    this.major = major;
    this.oldestDriver = oldestDriver;
    this.oldestCapability = oldestCapability;
  }

  /**
   * The versions worth loading, best first: the newest that serves every card, and then those that
   * serve some.
   *
   * @param driver the newest CUDA that the driver supports: 13000 for 13.0
   */
  static List<CudaVersion> allowedBy(int driver, List<Integer> capabilities) {
    List<CudaVersion> forAll = new ArrayList<>();
    List<CudaVersion> forSome = new ArrayList<>();
    long usable = V12.serves(capabilities);
    for (CudaVersion version : values()) {
      long served = version.serves(capabilities);
      if (version.major <= driver / 1000 && (served > 0 || version == V12)) {
        (served == usable ? forAll : forSome).add(version);
      }
    }
    forAll.addAll(forSome);
    return forAll;
  }

  private long serves(List<Integer> capabilities) {
    return capabilities.stream().filter(capability -> capability >= oldestCapability).count();
  }

  /** "13.0" for the driver's 13000. */
  public static String text(int version) {
    return version / 1000 + "." + version % 1000 / 10;
  }

  String compiler() {
    return "libnvrtc.so." + major;
  }

  String blas() {
    return "libcublas.so." + major;
  }

  String solver() {
    return "libcusolver.so." + (major - 1);
  }

  /** What JCuda's natives need. Those that are changed for CUDA 13 do without cusolverMg. */
  List<String> libraries() {
    return this == V12
        ? List.of(compiler(), blas(), solver(), "libcusolverMg.so.11")
        : List.of(compiler(), blas(), solver());
  }

  /** Whether a library of this name is part of another version. */
  boolean excludes(String library) {
    Matcher numbered = NUMBERED.matcher(library);
    return numbered.matches() && !numbered.group(1).equals(String.valueOf(major));
  }

  String installCommand() {
    return this == V12
        ? "pip install nvidia-cuda-nvrtc-cu12 nvidia-cublas-cu12 nvidia-cusolver-cu12"
        : "pip install 'cuda-toolkit[nvrtc,cublas,cusolver]==" + major + ".0.*'";
  }

  @Override
  public String toString() {
    return "CUDA " + major;
  }
}
