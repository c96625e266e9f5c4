package org.incnewton.io.internal.parquet;

import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Bytes;
import org.incnewton.io.internal.bytes.ZipArchive;

/** The files of a Parquet table, and the values that folders named column=value give each. */
final class ParquetFolder {
  private static final String NULL_KEY = "__HIVE_DEFAULT_PARTITION__";

  private static final int MOST_DEPTH = 8;
  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final Pattern NO_DATA =
      Pattern.compile("(^|[/\\\\])(\\.|_[^=/\\\\]*($|[/\\\\])|README(\\.\\w+)?$)");

  /** One file; {@code origin} names it in messages. */
  record Member(Path file, Origin origin, Map<String, String> keys) {}

  private ParquetFolder() {}

  /** In the order of their names, with part-2 before part-10. */
  static List<Member> list(Path path, ReadOptions options, Origin origin) throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of(new Member(path, origin, Map.of()));
    }
    refuseVersionedTables(path, origin);
    List<Member> members = new ArrayList<>();
    List<Path> others = new ArrayList<>();
    for (Path file : files(path)) {
      if (isParquet(file)) {
        members.add(
            new Member(
                file, new Origin(file.toString(), options.notes), keys(path.relativize(file))));
      } else if (ZipArchive.mayBeData(file.getFileName().toString())) {
        others.add(file);
      }
    }
    if (members.isEmpty() || !others.isEmpty()) {
      throw origin.error(
          "this is a folder, and only one of Parquet parts can be read"
              + (members.isEmpty()
                  ? ""
                  : "; " + Wording.quote(path.relativize(others.get(0)).toString()) + " is none"));
    }
    return members;
  }

  /** Such a table may be the folder, lie within it, or have it as one of its partitions. */
  private static void refuseVersionedTables(Path folder, Origin origin) throws IOException {
    List<Path> folders = new ArrayList<>();
    try (Stream<Path> below =
        Files.find(
            folder, MOST_DEPTH, (file, kind) -> kind.isDirectory(), FileVisitOption.FOLLOW_LINKS)) {
      below.forEach(folders::add);
    }
    for (Path above = folder.toRealPath().getParent(); above != null; above = above.getParent()) {
      folders.add(above);
    }
    for (Path one : folders) {
      String format = versionedFormat(one);
      if (!format.isEmpty()) {
        throw origin.error(
            (one.equals(folder) ? "this" : Wording.quote(one.toString()))
                + " is "
                + format
                + " table, whose folder also holds deleted rows; export it as Parquet");
      }
    }
  }

  private static String versionedFormat(Path folder) {
    if (Files.exists(folder.resolve("_delta_log"))) {
      return "a Delta Lake";
    } else if (Files.exists(folder.resolve(".hoodie"))) {
      return "a Hudi";
    } else if (Files.exists(folder.resolve("snapshot/LATEST"))) {
      return "a Paimon";
    }
    String[] metadata =
        folder.resolve("metadata").toFile().list((in, name) -> name.endsWith(".metadata.json"));
    return metadata != null && metadata.length > 0 ? "an Iceberg" : "";
  }

  /** Writers mark what is not data, such as _SUCCESS, with an underscore or a dot. */
  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> all =
        Files.find(
            folder,
            MOST_DEPTH,
            (file, kind) -> kind.isRegularFile(),
            FileVisitOption.FOLLOW_LINKS)) {
      return all.filter(file -> !NO_DATA.matcher(folder.relativize(file).toString()).find())
          .sorted(Comparator.comparing(ParquetFolder::sortKey))
          .toList();
    }
  }

  private static String sortKey(Path file) {
    return DIGITS
        .matcher(file.toString())
        .replaceAll(run -> "0".repeat(Math.max(0, 20 - run.group().length())) + run.group());
  }

  private static boolean isParquet(Path file) throws IOException {
    try (InputStream in = Bytes.open(file)) {
      return file.toString().endsWith(".parquet")
          || new String(in.readNBytes(4), StandardCharsets.ISO_8859_1).equals("PAR1");
    }
  }

  private static Map<String, String> keys(Path relative) {
    Map<String, String> keys = new LinkedHashMap<>();
    for (int level = 0; level < relative.getNameCount() - 1; level++) {
      String[] parts = relative.getName(level).toString().split("=", 2);
      if (parts.length == 2) {
        keys.put(unescape(parts[0]), parts[1].equals(NULL_KEY) ? "" : unescape(parts[1]));
      }
    }
    return keys;
  }

  private static String unescape(String text) {
    String escaped = text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25");
    return URLDecoder.decode(escaped, StandardCharsets.UTF_8);
  }
}
