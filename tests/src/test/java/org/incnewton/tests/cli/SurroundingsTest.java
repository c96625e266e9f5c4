package org.incnewton.tests.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.incnewton.cli.Main;
import org.incnewton.io.SavedModel;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Other processes, failing streams, terminals and unusual JVMs. */
@Timeout(120)
class SurroundingsTest {
  @TempDir Path folder;
  private Path model;

  /** The model is the mean of its rows, so it shows which rows were counted. */
  @BeforeEach
  void fitTheMeanOfOneAndThree() {
    model = folder.resolve("model.json");
    Run.withInput("y,x\n1,0\n3,1\n", "fit", "-", "--family=gaussian", "--ignore=x", "-o", model)
        .succeeded();
  }

  private double mean() throws IOException {
    return SavedModel.read(model).model().intercept();
  }

  private List<String> hiddenFiles() {
    return Stream.of(folder.toFile().list()).filter(name -> name.startsWith(".")).toList();
  }

  private void awaitHiddenFile(Process writer) throws InterruptedException {
    while (hiddenFiles().isEmpty()) {
      assertThat(writer.isAlive()).isTrue();
      Thread.sleep(10);
    }
  }

  /** The lock's file is there a moment before it is locked. */
  private void awaitLock(Process holder) throws InterruptedException, IOException {
    awaitHiddenFile(holder);
    try (FileChannel file =
        FileChannel.open(folder.resolve(hiddenFiles().get(0)), StandardOpenOption.WRITE)) {
      for (FileLock free = file.tryLock(); free != null; free = file.tryLock()) {
        free.release();
        assertThat(holder.isAlive()).isTrue();
        Thread.sleep(10);
      }
    }
  }

  /** 10,000 columns and 25 classes. The heap that the refusal names must then serve. */
  @Test
  @Slow
  void aModelTooLargeForTheHeapIsRefusedWithOneThatServes() throws Exception {
    StringBuilder rows = new StringBuilder();
    for (int column = 0; column < 10_000; column++) {
      rows.append(column % 200 == 0 ? "\n" + column / 200 % 25 : "").append(" " + column + ":1");
    }
    Path file = Files.writeString(folder.resolve("wide.svm"), rows);
    List<?> path = List.of("fit", file, "--family=multinomial", "--path=12", "--backend=cpu");

    Run refused = new Forked(folder, 48, "unlimited").run(path);
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("10,000 columns and 25 classes on a path of 12 penalties");
    int enough = Integer.parseInt(refused.err().replaceFirst("(?s).*-Xmx(\\d+)m.*", "$1"));
    new Forked(folder, enough, "unlimited").run(path).succeeded();
  }

  @Test
  void twoUpdatesAtOnceAreBothCounted() throws Exception {
    Process first = new Forked(folder).start(List.of("update", model, "-"));
    awaitLock(first);
    ByteArrayOutputStream notes = new ByteArrayOutputStream();
    InputStream row = new ByteArrayInputStream("y\n100\n".getBytes(UTF_8));
    CompletableFuture<Integer> second =
        CompletableFuture.supplyAsync(
            () ->
                Main.run(
                    row, OutputStream.nullOutputStream(), notes, "update", model.toString(), "-"));
    // Without turns the second would end here, from the model that the first has read.
    while (!notes.toString(UTF_8).contains("waiting for another update")) {
      assertThat(second).isNotDone();
      Thread.sleep(10);
    }
    try (OutputStream rows = first.getOutputStream()) {
      rows.write("y\n20\n".getBytes(UTF_8));
    }

    Forked.finish(first).succeeded();
    assertThat(second.join()).isZero();
    assertThat(mean()).isCloseTo((1 + 3 + 20 + 100) / 4.0, within(1e-12));
    assertThat(hiddenFiles()).isEmpty();
  }

  @Test
  void anUpdateThatChangedTheModelSucceedsThoughItsOutputFails() throws IOException {
    OutputStream full =
        new OutputStream() {
          @Override
          public void write(int unused) throws IOException {
            throw new IOException("No space left on device");
          }
        };
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    byte[] rows = "y\n8\n".getBytes(UTF_8);
    int status =
        Main.run(new ByteArrayInputStream(rows), full, err, "update", model.toString(), "-");

    assertThat(status).isZero();
    assertThat(mean()).isCloseTo(4, within(1e-12));
    assertThat(err.toString(UTF_8)).contains("warning: ", "is updated", "No space");
  }

  @Test
  void aLaterRunClearsTheDraftOfAKilledWriteButNotOfALiveOne() throws Exception {
    Process writer =
        new Forked(folder).start(List.of("predict", model, "-", "-o", folder.resolve("a.csv")));
    List<Object> other = List.of("predict", model, "-", "-o", folder.resolve("b.csv"));
    try {
      awaitHiddenFile(writer);
      Run.withInput("x\n1\n", other).succeeded();
      awaitHiddenFile(writer);
    } finally {
      writer.toHandle().destroyForcibly();
      writer.waitFor();
    }
    assertThat(hiddenFiles()).hasSize(1);

    Run.withInput("x\n1\n", other).succeeded();
    assertThat(hiddenFiles()).isEmpty();
  }

  @Test
  void codesThatATerminalWouldObeyAreShownAsText() throws IOException {
    String red = "n\u001b[31mo";
    String reversed = "\u202eyes\u009b";
    String table = "y,x\u202e\n" + "%s,1\n%s,2\n%2$s,1\n%1$s,3\n".formatted(red, reversed);
    Path page = folder.resolve("report.html");
    Run summary = Run.withInput(table, "fit", "-", "-o", model, "--report", page).succeeded();
    Run predicted = Run.withInput(table, "predict", model, "-").succeeded();
    Run json = Run.withInput(table, "fit", "-", "--json").succeeded();

    for (String shown :
        List.of(summary.out(), predicted.out(), Files.readString(page), json.out())) {
      assertThat(shown).doesNotContain("\u001b", "\u202e", "\u009b");
      assertThat(shown).containsIgnoringCase("\\u202eyes");
    }
    assertThat(json.json().distinctTexts("classes")).containsExactly(red, reversed);
  }

  @ParameterizedTest
  @CsvSource({"-XX:-UseFMA, fused multiply-add", "-XX:TieredStopAtLevel=1, optimising compiler"})
  @Slow
  void aJvmThatWouldRunVectorKernelsSlowlyGetsScalarOnes(String flag, String reason)
      throws IOException {
    StringBuilder table = new StringBuilder("y,x,x2,x3\n");
    for (long x = 1000; x < 1020; x++) {
      table.append("%s,%s,%s,%s\n".formatted(0.5 + x + x * x + x * x * x, x, x * x, x * x * x));
    }
    Path cubic = Files.writeString(folder.resolve("cubic.csv"), table);
    JsonObject fit = new Forked(folder, flag).run(List.of("fit", cubic, "--json")).json();

    assertThat(fit.text("backend")).isEqualTo("cpu-scalar");
    assertThat(fit.text("backendReason")).contains(reason);
    assertThat(fit.object("coefficients").number("x3")).isCloseTo(1, within(1e-9));
  }
}
