package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The group lasso from the command. */
class GroupsCommandTest {
  /** With no intercept, each level's column is orthogonal to the others, and has two rows. */
  private static final String TABLE = "y,a\n3,p\n3,p\n4,q\n4,q\n";

  private static final String NUMBERS = "y,u,v,w\n3,1,0,0\n1,0,1,0\n4,0,0,1\n";

  private static Run fit(String table, Object... options) {
    return Run.withInput(
        table,
        List.of("fit", "-", "--target", "y", "--family", "gaussian", "--no-intercept"),
        List.of(options));
  }

  @Test
  void aCategorysLevelsShrinkTogether() {
    // The optimum without a penalty is (3, 4), and its length falls by l1 √2 / 2.
    JsonObject json =
        fit(TABLE, "--l1", Math.sqrt(2), "--groups", "terms", "--json").succeeded().json();
    assertThat(json.object("coefficients").number("a=p")).isCloseTo(2.4, within(1e-5));
    assertThat(json.object("coefficients").number("a=q")).isCloseTo(3.2, within(1e-5));
    assertThat(json.number("groups")).isEqualTo(1);
  }

  @Test
  void aSplineEntersAPathAsOneTerm() {
    Path renewals = Shared.root().resolve("examples/synthetic-renewals.csv");
    Run run =
        Run.of(
            "fit",
            renewals,
            "--formula",
            "renewed ~ ns(price, 3) + plan",
            "--groups",
            "terms",
            "--l1",
            1,
            "--path",
            6);
    assertThat(run.succeeded().out()).containsPattern("Groups +2 non-zero, of 2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a\nb\na\n", "\ufeffgroup\r\n1\r\n2\r\n1", "\"x y\"\nz\n x y \n\n"})
  void aFileNamesAGroupForEachColumn(String lines, @TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("groups.txt"), lines);
    JsonObject json =
        fit(NUMBERS, "--l1", Math.sqrt(2), "--groups", file, "--json").succeeded().json();
    assertThat(json.object("coefficients").number("u")).isCloseTo(1.8, within(1e-5));
    assertThat(json.object("coefficients").number("v")).isZero();
    assertThat(json.number("nonZeroGroups")).isEqualTo(1);
  }

  @Test
  void faultsAreNamedInTheCommandsTerms(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("groups.txt"), "a\nb\n");
    assertRefused(
        fit(NUMBERS, "--l1", 1, "--groups", file),
        "needs 3 group labels, one to a line, but this file has 2");
    assertRefused(
        fit(NUMBERS, "--l1", 1, "--groups", "term"), "--groups takes terms, outputs or a file");
    assertRefused(
        fit(NUMBERS, "--l1", 1, "--groups", "terms", "--nonnegative"),
        "--groups cannot go with --nonnegative");
    assertRefused(
        fit(NUMBERS, "--l1", 1, "--groups", "terms", "--stream"),
        "--groups cannot go with --stream");
  }

  private static void assertRefused(Run run, String message) {
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }
}
