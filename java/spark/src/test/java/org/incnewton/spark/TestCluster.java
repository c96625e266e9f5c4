package org.incnewton.spark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.incnewton.testing.Shared;

/**
 * The one cluster that all tests share. Spark stops it when the JVM ends. Where the device emulator
 * can be built, each executor has two emulated GPUs, and Spark assigns the second.
 */
public final class TestCluster {
  /**
   * Spark's start-up is most of the work, and the optimising compiler only slows that. Vector
   * kernels crawl without it, so the last flag selects the scalar ones.
   */
  static final String LIGHT_JVM = "-XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:MaxVectorSize=8";

  private static SparkSession session;

  private TestCluster() {}

  public static synchronized SparkSession spark() {
    if (session == null) {
      SparkConf conf =
          new SparkConf()
              // Kryo accepts less than the default serialiser, which the example's test uses.
              .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
              .set("spark.plugins", FailingTasks.class.getName())
              .set("spark.executor.extraJavaOptions", LIGHT_JVM);
      try {
        addEmulatedGpus(conf);
        session = LocalCluster.start(conf, 1, 1024);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return session;
  }

  public static void requireGpus() {
    Shared.require(
        spark().sparkContext().conf().contains("spark.task.resource.gpu.amount"),
        "the device emulator cannot be built here");
  }

  private static void addEmulatedGpus(SparkConf conf) throws IOException {
    Process build =
        new ProcessBuilder(Shared.root().resolve("native-build/build-emulator").toString())
            .redirectError(Redirect.INHERIT)
            .start();
    String emulator = new String(build.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (emulator.isBlank()) {
      return;
    }
    Path resources = LocalCluster.home().resolveSibling("gpus.json");
    Files.writeString(
        resources,
        """
        [{"id": {"componentName": "spark.worker", "resourceName": "gpu"}, "addresses": ["1"]}]
        """);
    conf.set("spark.executor.extraLibraryPath", emulator.strip())
        .set("spark.executorEnv.INCNEWTON_EMULATOR", "devices=2")
        .set("spark.worker.resourcesFile", resources.toString())
        .set("spark.worker.resource.gpu.amount", "1")
        .set("spark.executor.resource.gpu.amount", "1")
        .set("spark.task.resource.gpu.amount", "1");
  }
}
