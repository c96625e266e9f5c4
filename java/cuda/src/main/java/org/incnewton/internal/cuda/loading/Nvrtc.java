package org.incnewton.internal.cuda.loading;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import jcuda.nvrtc.JNvrtc;
import jcuda.nvrtc.nvrtcProgram;
import org.incnewton.DeviceException;

/** NVIDIA's run-time compiler, aimed at one device's architecture. It needs no driver. */
public final class Nvrtc {
  /** NVRTC 12.8 to 13.2 are reported to make wrong machine code from this architecture on. */
  private static final int BLACKWELL = 100;

  private final String version;
  private final int architecture;
  private final boolean exact;

  /** For a driver that is at least as new as the compiler. */
  public Nvrtc(int capability) {
    this(capability, Integer.MAX_VALUE);
  }

  /**
   * The result is machine code for the very architecture that the compiler knows, and otherwise
   * PTX, which the driver finishes. From Blackwell on it is PTX too, unless the driver is older
   * than the compiler and so would refuse that.
   *
   * @param capability 80 for sm_80
   * @param driver the newest CUDA that the driver supports: 13000 for 13.0
   */
  public Nvrtc(int capability, int driver) {
    NativeLibraries.loadCompiler();
    int[] count = new int[1];
    Api.COMPILER.check("nvrtcGetNumSupportedArchs", () -> JNvrtc.nvrtcGetNumSupportedArchs(count));
    int[] known = new int[count[0]];
    Api.COMPILER.check("nvrtcGetSupportedArchs", () -> JNvrtc.nvrtcGetSupportedArchs(known));
    version = CudaVersion.text(version());
    String refusal = "NVRTC " + version + " cannot compile for sm_" + capability;
    architecture =
        Arrays.stream(known)
            .filter(candidate -> candidate <= capability)
            .max()
            .orElseThrow(
                () ->
                    new DeviceException(
                        refusal + ": run `" + CudaVersion.V12.installCommand() + "`"));
    boolean readsPtx = version() <= driver;
    exact = architecture == capability && (capability < BLACKWELL || !readsPtx);
    if (!exact && !readsPtx) {
      throw new DeviceException(
          refusal + " under a driver for CUDA " + CudaVersion.text(driver) + ": update the driver");
    }
  }

  /** 13000 for 13.0, as the driver gives its own. */
  static int version() {
    int[] major = new int[1];
    int[] minor = new int[1];
    Api.COMPILER.check("nvrtcVersion", () -> JNvrtc.nvrtcVersion(major, minor));
    return 1000 * major[0] + 10 * minor[0];
  }

  /** An image for cuModuleLoadData, and all that the compiler said. */
  public record Output(byte[] image, String log) {}

  /** Everything that the result of compiling depends on. */
  String fingerprint(KernelSource source) {
    return NativeLibraries.compilerIdentity()
        + version
        + options(source)
        + source.name()
        + source.files();
  }

  private List<String> options(KernelSource source) {
    List<String> options = new ArrayList<>();
    options.add("--std=c++17");
    options.add("--gpu-architecture=" + (exact ? "sm_" : "compute_") + architecture);
    source.macros().forEach(macro -> options.add("-D" + macro));
    return options;
  }

  public Output compile(KernelSource source, String... moreOptions) {
    Map<String, String> headers = source.files();
    String text = headers.remove(source.name());
    String[] options =
        Stream.concat(options(source).stream(), Stream.of(moreOptions)).toArray(String[]::new);
    nvrtcProgram program = new nvrtcProgram();
    Api.COMPILER.check(
        "nvrtcCreateProgram",
        () ->
            JNvrtc.nvrtcCreateProgram(
                program,
                text,
                source.name(),
                headers.size(),
                headers.values().toArray(String[]::new),
                headers.keySet().toArray(String[]::new)));
    try {
      Api.COMPILER.check(
          "nvrtcCompileProgram",
          () -> JNvrtc.nvrtcCompileProgram(program, options.length, options));
      return new Output(exact ? cubin(program) : ptx(program), log(program));
    } catch (DeviceException e) {
      String log = log(program);
      String first =
          log.lines()
              .filter(line -> line.contains("error"))
              .findFirst()
              .orElse(String.valueOf(e.getMessage()));
      throw new DeviceException(
          "NVRTC " + version + " could not compile " + source.name() + ": " + first.strip(),
          new DeviceException(log, e));
    } finally {
      Api.COMPILER.check("nvrtcDestroyProgram", () -> JNvrtc.nvrtcDestroyProgram(program));
    }
  }

  private static byte[] cubin(nvrtcProgram program) {
    long[] size = new long[1];
    Api.COMPILER.check("nvrtcGetCUBINSize", () -> JNvrtc.nvrtcGetCUBINSize(program, size));
    byte[] cubin = new byte[Math.toIntExact(size[0])];
    Api.COMPILER.check("nvrtcGetCUBIN", () -> JNvrtc.nvrtcGetCUBIN(program, cubin));
    return cubin;
  }

  private static byte[] ptx(nvrtcProgram program) {
    String[] ptx = new String[1];
    Api.COMPILER.check("nvrtcGetPTX", () -> JNvrtc.nvrtcGetPTX(program, ptx));
    return (ptx[0] + '\0').getBytes(StandardCharsets.UTF_8);
  }

  private static String log(nvrtcProgram program) {
    String[] log = {""};
    Api.COMPILER.check("nvrtcGetProgramLog", () -> JNvrtc.nvrtcGetProgramLog(program, log));
    return log[0];
  }
}
