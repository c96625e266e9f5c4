package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Has Chromium lay out two reports in the frames of probe.html, which says what it found there. */
class ReportBrowserTest {
  private static final String COLUMN = "<script>document.title='run'</script>";
  private static final String LEVEL = "<img src=x> &amp; %s";
  private static final String TARGET = "</title><b>renewed";

  @TempDir static Path folder;
  private static JsonObject fit;
  private static JsonObject seen;

  @BeforeAll
  static void render() throws IOException, InterruptedException {
    Optional<Path> browser =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .map(place -> Path.of(place, "chromium"))
            .filter(Files::isExecutable)
            .findFirst();
    Shared.require(browser.isPresent(), "chromium is not on the PATH");
    String table =
        Files.readString(Shared.root().resolve("examples/synthetic-renewals.csv"))
            .replace("renewed", TARGET)
            .replace("years", COLUMN)
            .replace("plus", LEVEL)
            .replace("yes", "<i>yes");
    Path first = folder.resolve("classifier.html");
    fit =
        Run.withInput(table, "fit", "-", "--target=1", "--robust", "--json", "--report", first)
            .succeeded()
            .json();
    Path second = folder.resolve("search.html");
    String formula = "--formula=price ~ ns(`" + COLUMN + "`, 3) + plan + complaints";
    Run.withInput(table, "fit", "-", formula, "--cv=3", "--l1=1", "--report", second).succeeded();
    seen = probe(browser.orElseThrow());
  }

  private static JsonObject probe(Path browser) throws IOException, InterruptedException {
    Path page = folder.resolve("probe.html");
    Files.copy(Shared.root().resolve("tests/src/test/resources/probe.html"), page);
    Path dump = folder.resolve("dump");
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(
                browser.toString(),
                "--headless",
                "--no-sandbox", // Its sandbox does not start as root.
                "--disable-gpu",
                "--disable-background-networking",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--allow-file-access-from-files",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                page.toUri().toString())
            .redirectOutput(dump.toFile())
            .redirectError(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("the browser ended").isTrue();
    } finally {
      process.destroyForcibly();
    }
    Matcher found = Pattern.compile("<output>(.+)</output>").matcher(Files.readString(dump));
    assertThat(found.find()).as(Files.readString(log)).isTrue();
    String json = URLDecoder.decode(found.group(1), StandardCharsets.UTF_8);
    byte[] bytes = json.getBytes(StandardCharsets.UTF_8);
    return JsonObject.of(Json.read(new ByteArrayInputStream(bytes)), "the probe");
  }

  @Test
  void usersTextStaysText() {
    JsonObject page = seen.object("classifier");
    assertThat(page.text("title")).isEqualTo("incnewton: binomial for " + TARGET);
    assertThat(page.text("text")).contains(TARGET, COLUMN, "plan=" + LEVEL, "<i>yes");
    for (String frame : seen.names()) {
      assertThat(seen.object(frame).distinctTexts("elements"))
          .contains("svg")
          .doesNotContain("script", "img", "b", "i");
    }
  }

  @Test
  void thePageNeedsNoOtherFileAndFitsAPhone() {
    assertThat(seen.names()).containsExactly("classifier", "search", "phone");
    for (String frame : seen.names()) {
      assertThat(seen.object(frame).number("references")).as(frame).isZero();
      assertThat(seen.object(frame).number("overflow")).as(frame).isZero();
    }
  }

  @Test
  void eachChartShowsItsPoints() {
    JsonObject classifier = seen.object("classifier").object("visiblePoints");
    assertThat(classifier.names()).containsExactly("convergence", "calibration", "coefficients");
    assertThat(classifier.number("convergence")).isGreaterThan(2);
    assertThat(classifier.number("calibration")).isEqualTo(10);
    JsonObject search = seen.object("search").object("visiblePoints");
    assertThat(search.number("cross-validation")).isEqualTo(20);
    assertThat(search.number("residuals")).isEqualTo(500);
    assertThat(search.number("spline-0")).as("the knots").isEqualTo(4);
    assertThat(seen.object("search").text("text")).contains("Non-zeros", "The held-out rows, in");
  }

  @Test
  void eachTermHasItsFiguresAndAnIntervalOnTheRightSideOfZero() {
    JsonObject rows = seen.object("classifier").object("terms");
    List<String> names = fit.object("coefficients").names();
    assertThat(rows.names()).isEqualTo(names);
    for (String term : names.subList(1, names.size())) {
      JsonObject row = rows.object(term);
      double estimate = fit.object("coefficients").number(term);
      assertThat(row.number("estimate")).isCloseTo(estimate, within(1e-5 * Math.abs(estimate)));
      for (String end : List.of("lower", "upper")) {
        assertThat(Math.signum(row.number(end)))
            .as("the %s end of %s", end, term)
            .isEqualTo(Math.signum(fit.object("intervals").object(end).number(term)));
      }
    }
  }
}
