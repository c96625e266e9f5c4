package org.incnewton.internal.targets;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.Status;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.solve.Outcome;

/** How the fits of many targets ended, told as one. */
public final class TargetOutcomes {
  private static final int MOST_NAMES = 10;

  /** The status of the whole is the first of these that any target has. */
  private static final List<Status> WORST_FIRST =
      List.of(
          Status.CANCELLED,
          Status.FAILED,
          Status.NOT_CONVERGED,
          Status.NO_FINITE_OPTIMUM,
          Status.CYCLES_DONE);

  private TargetOutcomes() {}

  /**
   * The objectives and the gaps add up, and the message names the targets that did not converge.
   */
  public static Outcome total(Outcome[] outcomes, List<String> names) {
    double objective = Arrays.stream(outcomes).mapToDouble(Outcome::objective).sum();
    double gap = Arrays.stream(outcomes).mapToDouble(Outcome::gapBound).sum();
    List<String> parts = new ArrayList<>();
    Status worst = Status.CONVERGED;
    for (Status status : WORST_FIRST) {
      int[] some =
          IntStream.range(0, outcomes.length)
              .filter(target -> outcomes[target].status() == status)
              .toArray();
      if (some.length > 0) {
        worst = parts.isEmpty() ? status : worst;
        parts.add(
            status.toString().replace('-', ' ')
                + " for "
                + list(
                    Arrays.stream(some)
                        .mapToObj(target -> Checks.quoted(names.get(target)))
                        .toList())
                + " ("
                + (some.length > 1 ? "the first: " : "")
                + outcomes[some[0]].message()
                + ")");
      }
    }
    long converged =
        Arrays.stream(outcomes).filter(outcome -> outcome.status() == Status.CONVERGED).count();
    parts.add(
        0,
        converged
            + " of "
            + Outcome.count(outcomes.length, "target")
            + " converged"
            + (worst == Status.CONVERGED && Double.isFinite(gap)
                ? ", each as its own duality gap proves"
                : ""));
    return new Outcome(worst, String.join("; ", parts), objective, null, gap);
  }

  /** A warning that names the targets which are constant and yet have an optimum. */
  public static Optional<String> ofConstants(TargetTask task) {
    List<String> names =
        IntStream.range(0, task.count())
            .filter(
                target ->
                    !Double.isNaN(task.labels().constants()[target])
                        && task.fadesTowards(target) == 0)
            .mapToObj(target -> Checks.quoted(task.labels().targets().names().get(target)))
            .toList();
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of("these targets are constant: " + list(names));
  }

  public static String list(List<String> names) {
    String first = String.join(", ", names.subList(0, Math.min(MOST_NAMES, names.size())));
    return names.size() > MOST_NAMES
        ? first + " and " + (names.size() - MOST_NAMES) + " more"
        : first;
  }
}
