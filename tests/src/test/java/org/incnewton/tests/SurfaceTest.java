package org.incnewton.tests;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.incnewton.Glm;
import org.incnewton.io.DataReader;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Surface;
import org.incnewton.tests.cli.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The API, the flags and the JSON fields have to keep working for good. */
class SurfaceTest {
  private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z]+)  ");
  private static final Pattern FLAG =
      Pattern.compile("(?m)^  (-\\w, |    )--\\S+( [a-z0-9-]+(\\|[a-z0-9-]+)+)?");
  private static final String TABLE =
      "y,x,twice,split\n" + "0,1,2,0\n1,2,4,1\n0,3,6,0\n1,5,10,1\n1,1,2,1\n".repeat(4);

  /** The keys of an object that holds either of these are the user's own names. */
  private static final List<String> TERMS = List.of("(intercept)", "split", "rate");

  @Test
  void theApiIsAsListed() throws Exception {
    Surface.assertApiListed("core", Glm.class);
  }

  @Test
  void theFileApiIsAsListed() throws Exception {
    Surface.assertApiListed("io", DataReader.class);
  }

  @Test
  void theFlagsAreAsListed() throws IOException {
    Set<String> flags = new TreeSet<>();
    String overview = Run.of("--help").succeeded().out();
    addFlags("incnewton", overview, flags);
    for (String command : COMMAND.matcher(overview).results().map(one -> one.group(1)).toList()) {
      addFlags(command, Run.of(command, "--help").succeeded().out(), flags);
    }
    Surface.assertListed("flags", flags);
  }

  private static void addFlags(String command, String help, Set<String> flags) {
    FLAG.matcher(help).results().forEach(flag -> flags.add(command + " " + flag.group().strip()));
  }

  @Test
  void theJsonFieldsAreAsListed(@TempDir Path folder) throws IOException {
    Set<String> fields = new TreeSet<>();
    Files.writeString(folder.resolve("ROWS"), TABLE);
    for (String line :
        List.of(
            "fit - --ignore split --standard-errors",
            "fit - --ignore twice",
            "fit - --l1 1 --cv 2",
            "fit - --cv loo",
            "fit - --validate ROWS --penalties 2,1",
            "fit - --l1 1 --groups terms",
            "fit - --targets y,split --family gaussian --cv 2",
            "fit - --family huber --l2 1 --output MODEL",
            "fit - --loss (y-eta)^2 --l2 1",
            "fit - --l2 1 --stream --checkpoint STATE",
            "fit - --l2 1 --gradient-error --cycles 1",
            "update MODEL -",
            "fit - --target x --event y --features split --l2 1",
            "curve - --formula rate*b*x --start rate=1,b=1",
            "curve - --formula rate*x --upper rate=-1",
            "curve - --formula rate*x --start rate=1 --gradient-error --cycles 1",
            "minimize --squares - y-rate*x-b-c --standard-errors --robust-loss huber --scale 1",
            "minimize --sum - (y-rate*x)^2 --gradient-error --cycles 1",
            "devices")) {
      List<String> words =
          Pattern.compile(" ")
              .splitAsStream(line)
              .map(word -> word.matches("[A-Z]+") ? folder.resolve(word).toString() : word)
              .toList();
      JsonObject json = Run.withInput(TABLE, words, "--json").json();
      json.names().forEach(name -> addFields(words.get(0) + " " + name, json.get(name), fields));
    }
    Surface.assertListed("json", fields);
  }

  private static void addFields(String path, Object value, Set<String> fields) {
    fields.add(path);
    if (value instanceof Map<?, ?> object && TERMS.stream().noneMatch(object::containsKey)) {
      object.forEach((name, inner) -> addFields(path + "." + name, inner, fields));
    } else if (value instanceof List<?> list) {
      list.forEach(inner -> addFields(path, inner, fields));
    }
  }
}
