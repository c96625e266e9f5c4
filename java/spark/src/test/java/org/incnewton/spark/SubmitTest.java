package org.incnewton.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.Row;
import org.incnewton.Glm;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the lines of docs/scale.md that build and submit examples/spark/FitParquet.java. */
@Slow
class SubmitTest {
  /** Spark's script is not in its jars. This starts the class that it starts. */
  private static final String SPARK_SUBMIT =
      """
      spark-submit() {
        java %s --add-opens=java.base/{java.lang,java.lang.invoke,java.nio,java.util,sun.nio.ch}=ALL-UNNAMED \\
          -cp "$SPARK_HOME/jars/*" org.apache.spark.deploy.SparkSubmit --master 'local[1]' \\
          --conf spark.ui.enabled=false --conf spark.sql.shuffle.partitions=1 "$@"
      }
      """
          .formatted(TestCluster.LIGHT_JVM);

  @TempDir Path folder;

  @Test
  void theExampleFitsAParquetTable() throws IOException, URISyntaxException {
    List<Row> rows = Tables.libsvm("heart_scale", 13);
    Tables.of(rows)
        .selectExpr("features AS measurements", "label AS renewed")
        .write()
        .parquet(folder.resolve("table.parquet").toString());
    Files.createSymbolicLink(folder.resolve("examples"), Shared.root().resolve("examples"));
    pack(Glm.class, "core");
    pack(GlmClassifier.class, "spark");

    String page = Files.readString(Shared.root().resolve("docs/scale.md"));
    String output = run(found("(?s)```bash\n(.*?)```", page));

    assertThat(Double.parseDouble(found("converged, objective (\\S+)", output)))
        .isCloseTo(Tables.optimum("heart_scale", "binomial"), OptimumTest.GAP);
    assertThat(folder.resolve("model/stages").toFile().list()).hasSize(2);
  }

  /** Puts a module's jar where a build would, which may not have happened yet. */
  private void pack(Class<?> member, String module) throws IOException, URISyntaxException {
    String version = System.getProperty("incnewton.version");
    LocalCluster.pack(
        Path.of(member.getProtectionDomain().getCodeSource().getLocation().toURI()),
        folder.resolve("java/%s/target/incnewton-%s-%s.jar".formatted(module, module, version)));
  }

  private String run(String lines) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("bash", "-ec", SPARK_SUBMIT + lines);
    Path tools = Path.of(System.getProperty("java.home"), "bin");
    builder.environment().put("PATH", tools + ":" + System.getenv("PATH"));
    Process process = builder.directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.onExit().join().exitValue()).as(output).isZero();
    return output;
  }

  private static String found(String pattern, String text) {
    Matcher matcher = Pattern.compile(pattern).matcher(text);
    assertThat(matcher.find()).as("%s in %s", pattern, text).isTrue();
    return matcher.group(1);
  }
}
