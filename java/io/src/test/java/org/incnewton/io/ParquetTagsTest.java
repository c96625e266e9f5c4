package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.incnewton.io.TargetFilesTest.labels;
import static org.incnewton.io.TypedFilesTest.FOLDER;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.Family;
import org.junit.jupiter.api.Test;

/** A Parquet list as many targets. write_typed.py wrote the files. */
class ParquetTagsTest {
  private static final Path TAGS = FOLDER.resolve("tags.parquet");

  private final List<String> notes = new ArrayList<>();

  private DataReader reader(String targets) {
    return DataReader.create()
        .withNotes(notes::add)
        .withTargets(List.of(targets))
        .withFeatures(List.of("x"));
  }

  private static double[] of(double... labels) {
    return labels;
  }

  @Test
  void textsAreTagsAsTheyAreSpelled() throws IOException {
    LoadedData data = reader("words").withWeights("w").read(TAGS);
    assertThat(data.encoding().targets()).containsExactly("b,%2", "NA", "x");
    assertThat(labels(data)).containsExactly(of(1, 0, 0, 0), of(0, 0, 1, 0), of(1, 0, 1, 0));
    assertThat(notes).isEmpty();
    assertThatThrownBy(() -> reader("words,w").read(TAGS))
        .hasMessageContaining("\"words\" is a list of tags, so withTargets can name no other");
    assertThatThrownBy(() -> reader("w").withFeatures(List.of("words")).read(TAGS))
        .hasMessageContaining("lists of texts, which can only be the tags");
  }

  @Test
  void aNullIsMissingAndAnEmptyListIsNot() throws IOException {
    assertThatThrownBy(() -> reader("gaps").read(TAGS))
        .hasMessageContainingAll("row 2, column \"gaps\"", "missing value");
    assertThat(labels(reader("gaps").withMissingDropped(true).read(TAGS)))
        .containsExactly(of(1, 0));
  }

  @Test
  void integersAreTagsOrNumbersWhereOnlyOneFits() throws IOException {
    LoadedData ids = reader("ids").read(TAGS);
    assertThat(ids.encoding().targets()).containsExactly("2", "7", "10");
    assertThat(labels(ids)).containsExactly(of(0, 0, 0, 1), of(1, 0, 1, 1), of(1, 0, 0, 1));
    LoadedData flags = reader("flags").read(TAGS);
    assertThat(flags.encoding().targets()).containsExactly("flags[0]", "flags[1]", "flags[2]");
    assertThat(labels(flags).get(2)).containsExactly(1, 0, 1, 0);
  }

  @Test
  void integersThatCouldBeEitherMustBeSettled() throws IOException {
    for (String name : List.of("pairs", "ragged")) {
      assertThatThrownBy(() -> reader(name).read(TAGS))
          .hasMessageContainingAll("could hold tags or a number for each", "withCategorical");
    }
    assertThat(labels(reader("pairs").withCategorical(List.of("pairs")).read(TAGS)))
        .containsExactly(of(1, 0, 1, 1), of(1, 1, 0, 1), of(0, 1, 1, 0));
    assertThat(labels(reader("pairs[0],pairs[1]").read(TAGS)))
        .containsExactly(of(1, 2, 5, 1), of(2, 5, 1, 2));
    ModelFitter counts =
        ModelFitter.create().withReader(reader("pairs")).withFamily(Family.poisson());
    assertThat(counts.fit(DataSource.of(TAGS)).saved().model().targets())
        .containsExactly("pairs[0]", "pairs[1]");
  }

  @Test
  void everyPartOfAFolderHasASay() throws IOException {
    DataReader reader = reader("ids").withFeatures(List.of("y")).withMissingDropped(true);
    LoadedData data = reader.read(FOLDER.resolve("tag-parts"));
    assertThat(data.encoding().targets()).containsExactly("3", "7", "10");
    assertThat(labels(data)).containsExactly(of(1, 1, 0), of(1, 0, 0), of(0, 1, 0));
  }

  @Test
  void listsRunOverPagesAndRowGroups() throws IOException {
    assertThat(labels(reader("tags").read(FOLDER.resolve("divisors.parquet"))))
        .containsExactly(
            IntStream.of(2, 3, 5)
                .mapToObj(
                    k ->
                        IntStream.rangeClosed(1, 600)
                            .mapToDouble(row -> row % k == 0 ? 1 : 0)
                            .toArray())
                .toArray(double[][]::new));
  }

  @Test
  void aLaterFileIsReadAsTheFirstWas() throws IOException {
    DataReader reader = reader("ids");
    Encoding encoding = reader.read(TAGS).encoding();
    List<LoadedData> later = new ArrayList<>();
    reader.readBlocks(DataSource.of(FOLDER.resolve("later-tags.parquet")), encoding, later::add);
    assertThat(labels(later.get(0))).containsExactly(of(0, 0), of(1, 0), of(0, 1));
    assertThat(notes).anyMatch(note -> note.contains("tags that the fit never saw"));
    assertThatThrownBy(
            () -> reader.readBlocks(Samples.source("x,ids\n1,7\n"), encoding, later::add))
        .hasMessageContaining("the model needs its tags in \"ids\"");
  }
}
