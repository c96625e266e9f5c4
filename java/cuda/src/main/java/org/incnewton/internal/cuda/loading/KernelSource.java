package org.incnewton.internal.cuda.loading;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.incnewton.DeviceException;

/**
 * What to compile: a file of cuda/, or generated text. Either may include the headers of cuda/.
 *
 * @param replacements files that stand in for, or add to, those of cuda/, by name
 * @param macros each NAME=VALUE
 */
public record KernelSource(String name, Map<String, String> replacements, List<String> macros) {
  private static final Pattern INCLUDE =
      Pattern.compile("^#include \"([\\w.]+)\"", Pattern.MULTILINE);

  public static KernelSource file(String name) {
    return new KernelSource(name, Map.of(), List.of());
  }

  public static KernelSource generated(String text) {
    return file("generated.cu").with("generated.cu", text);
  }

  public KernelSource with(String file, String text) {
    Map<String, String> more = new HashMap<>(replacements);
    more.put(file, text);
    return new KernelSource(name, Map.copyOf(more), macros);
  }

  public KernelSource define(String macro, String value) {
    return new KernelSource(
        name,
        replacements,
        Stream.concat(macros.stream(), Stream.of(macro + "=" + value)).toList());
  }

  /** The main file and all that it includes, by name. */
  public Map<String, String> files() {
    Map<String, String> files = new TreeMap<>();
    collect(name, files);
    return files;
  }

  private void collect(String file, Map<String, String> files) {
    if (files.containsKey(file)) {
      return;
    }
    String text = replacements.get(file);
    if (text == null) {
      text = packed(file);
    }
    files.put(file, text);
    for (Matcher include = INCLUDE.matcher(text); include.find(); ) {
      collect(include.group(1), files);
    }
  }

  /** Comments lose their non-ASCII symbols, because JCuda passes text in the platform's charset. */
  private static String packed(String file) {
    try (InputStream in =
        KernelSource.class.getResourceAsStream("/org/incnewton/internal/cuda/kernels/" + file)) {
      if (in == null) {
        throw new DeviceException("the kernel file " + file + " is not in incnewton-cuda's jar");
      }
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).replaceAll("[^\\p{ASCII}]", " ");
    } catch (IOException e) {
      throw new DeviceException("the kernel file " + file + " cannot be read: " + e, e);
    }
  }
}
