package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.refusal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Columns that group the rows: absorbed categories and clusters. */
class GroupColumnsTest {
  private static final String TABLE = "y,firm,kind,x,year\n1,30,a,5,7\n2,4,b,6,9\n3,30,b,7,8\n";
  private static final DataReader ABSORBING = READER.withAbsorbed(List.of("firm"));

  @Test
  void absorbedLevelsComeLast() {
    LoadedData data = read(ABSORBING, TABLE);
    assertThat(data.encoding().columnNames())
        .containsExactly("x", "year", "kind=b", "firm=4", "firm=30");
    assertThat(data.encoding().absorbed()).containsExactly("firm");
    assertThat(data.encoding().absorbedColumns()).isEqualTo(2);
    assertThat(data.encoding().referenceLevels()).containsExactly("kind=a");
    assertThat(Samples.matrix(data)[0]).containsExactly(1, 5, 7, 0, 0, 1);
  }

  @Test
  void absorbedLevelsStandInForTheIntercept() {
    DataReader reader = ABSORBING.withReferenceLevels(ReferenceLevels.FIRST_WITHOUT_INTERCEPT);
    assertThat(read(reader, TABLE).encoding().columnNames())
        .containsExactly("x", "year", "kind=b", "firm=4", "firm=30");
  }

  @Test
  void aModelFileKeepsThemInFormatTwo(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("model.json");
    GlmModel model = GlmModel.of(Family.gaussian(), new double[0], new double[1], new double[1][5]);
    SavedModel.of(model, read(ABSORBING, TABLE).encoding()).write(file);
    assertThat(file).content().contains("\"version\": 2");
    assertThat(SavedModel.read(file).encoding().absorbed()).containsExactly("firm");
  }

  @Test
  void clustersAreFeaturesOnlyWhereNamed() throws IOException {
    DataReader reader = READER.withClusters(List.of("year,firm"));
    LoadedData data = read(reader, TABLE);
    assertThat(data.encoding().columnNames()).containsExactly("x", "kind=b");
    assertThat(data.clusters()).isEqualTo(new int[][] {{0, 2, 1}, {1, 0, 1}});

    DataReader both = reader.withFeatures(List.of("year")).withAbsorbed(List.of("firm"));
    assertThat(Samples.matrix(read(both, TABLE))[1]).containsExactly(2, 9, 1, 0);
    List<int[][]> blocks = new ArrayList<>();
    try (StreamedData streamed = both.stream(Samples.source(TABLE))) {
      streamed.forEachBlock(block -> blocks.add(block.clusters()));
    }
    assertThat(blocks).containsExactly(data.clusters());
  }

  @Test
  void theTargetAndTheWeightsGroupNothing() {
    assertThat(refusal(READER.withAbsorbed(List.of("y")), TABLE)).contains("names the target");
    assertThat(refusal(READER.withWeights("x").withClusters(List.of("x")), TABLE))
        .contains("withClusters names \"x\", which holds the weights");
  }
}
