package org.incnewton.spark;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/**
 * A Spark installation made from the class path, and executor processes that run from it. They get
 * this project's classes as an application's jars, as on a real cluster.
 *
 * <p>The environment must name a scratch folder as SPARK_HOME, and loopback as SPARK_LOCAL_IP.
 */
final class LocalCluster {
  static final String LOOPBACK = "127.0.0.1";
  static final int EXECUTORS = 2;

  private LocalCluster() {}

  static Path home() {
    return Path.of(System.getenv("SPARK_HOME"));
  }

  static SparkSession start(SparkConf conf, int cores, int megabytes) throws IOException {
    Path made = home().resolve("jars");
    if (!LOOPBACK.equals(System.getenv("SPARK_LOCAL_IP"))
        || !home().endsWith("target/spark-home")) {
      throw new IllegalStateException("set the environment as java/spark/pom.xml does");
    }
    delete(home());
    List<String> applicationJars = install(Files.createDirectories(made));
    conf.setMaster("local-cluster[" + EXECUTORS + "," + cores + "," + megabytes + "]")
        .setAppName("incnewton")
        .set("spark.jars", String.join(",", applicationJars))
        .set("spark.ui.enabled", "false")
        .set("spark.driver.host", LOOPBACK)
        .set("spark.driver.bindAddress", LOOPBACK)
        .set("spark.executor.memory", megabytes + "m")
        .set("spark.executor.cores", Integer.toString(cores))
        .set("spark.cores.max", Integer.toString(EXECUTORS * cores))
        .set("spark.scheduler.minRegisteredResourcesRatio", "1")
        .set("spark.scheduler.maxRegisteredResourcesWaitingTime", "180s")
        .set("spark.sql.shuffle.partitions", Integer.toString(EXECUTORS))
        .set("spark.sql.warehouse.dir", home().resolve("warehouse").toString());
    return SparkSession.builder().config(conf).getOrCreate();
  }

  /** Packs a folder of classes; a jar is copied. */
  static Path pack(Path classes, Path jar) throws IOException {
    Files.createDirectories(jar.getParent());
    if (!Files.isDirectory(classes)) {
      return Files.copy(classes, jar);
    }
    String[] arguments = {"cf", jar.toString(), "-C", classes.toString(), "."};
    if (ToolProvider.findFirst("jar").orElseThrow().run(System.out, System.err, arguments) != 0) {
      throw new IOException("cannot pack " + classes);
    }
    return jar;
  }

  private static List<String> install(Path jars) throws IOException {
    List<String> applicationJars = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      Path path = Path.of(entry).toAbsolutePath();
      if (Files.isDirectory(path) || path.getFileName().toString().matches("(incnewton-|jcu).*")) {
        Path jar = home().resolve("application/" + applicationJars.size() + ".jar");
        applicationJars.add(pack(path, jar).toString());
      } else if (Files.isRegularFile(path)) {
        Files.createSymbolicLink(jars.resolve(path.getFileName()), path);
      }
    }
    return applicationJars;
  }

  private static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> all = Files.walk(folder)) {
        for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }
}
