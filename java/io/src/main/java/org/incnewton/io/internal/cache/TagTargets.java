package org.incnewton.io.internal.cache;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.Targets;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.text.Levels;

/** Gathers each row's tags as sparse labels: a target of 0 or 1 for each tag that a model has. */
public final class TagTargets {
  private final Levels known;
  private final Origin origin;
  private final IntStream.Builder starts = IntStream.builder().add(0);
  private final IntStream.Builder indices = IntStream.builder();
  private int count;

  public TagTargets(List<String> names, Origin origin) {
    known = new Levels(names);
    this.origin = origin;
  }

  /** The tags must be distinct. Those that the model lacks are passed over, with a note. */
  public void addRow(List<String> tags) {
    for (String tag : tags) {
      int place = known.position(tag);
      if (place == Levels.UNKNOWN) {
        origin.note("some rows have tags that the fit never saw; those are not scored");
      } else {
        indices.add(place);
        count++;
      }
    }
    starts.add(count);
  }

  /** No row can be added afterwards. */
  public Targets build() {
    double[] ones = new double[count];
    Arrays.fill(ones, 1);
    List<String> names = known.list();
    return Targets.sparse(names.size(), starts.build().toArray(), indices.build().toArray(), ones)
        .withNames(names);
  }
}
