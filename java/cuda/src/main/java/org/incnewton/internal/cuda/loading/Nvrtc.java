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
  /** NVRTC 12.8 and 12.9 are reported to make wrong machine code from this architecture on. */
  private static final int BLACKWELL = 100;

  private final String version;
  private final int architecture;
  private final boolean exact;

  /**
   * The result is machine code only for the very architecture that the compiler knows. Otherwise it
   * is PTX, which the driver finishes.
   *
   * @param capability 80 for sm_80
   */
  public Nvrtc(int capability) {
    NativeLibraries.loadCompiler();
    int[] major = new int[1];
    int[] minor = new int[1];
    int[] count = new int[1];
    Api.COMPILER.check("nvrtcVersion", () -> JNvrtc.nvrtcVersion(major, minor));
    Api.COMPILER.check("nvrtcGetNumSupportedArchs", () -> JNvrtc.nvrtcGetNumSupportedArchs(count));
    int[] known = new int[count[0]];
    Api.COMPILER.check("nvrtcGetSupportedArchs", () -> JNvrtc.nvrtcGetSupportedArchs(known));
    version = major[0] + "." + minor[0];
    architecture =
        Arrays.stream(known)
            .filter(candidate -> candidate <= capability)
            .max()
            .orElseThrow(
                () ->
                    new DeviceException(
                        "NVRTC " + version + " cannot compile for sm_" + capability));
    exact = architecture == capability && capability < BLACKWELL;
  }

  /** An image for cuModuleLoadData, and all that the compiler said. */
  public record Output(byte[] image, String log) {}

  /** Everything that the result of compiling depends on. */
  String fingerprint(KernelSource source) {
    return version + options(source) + source.name() + source.files();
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
