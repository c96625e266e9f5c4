package org.incnewton.io.internal.formula;

import java.util.List;
import org.incnewton.internal.Nullable;

/**
 * What a formula says of survival data, beside the time that is its response.
 *
 * @param event 1 for an event, and 0 for a row that is censored
 * @param start null without late entry
 * @param strata the columns whose levels together make a stratum
 */
public record Surv(Arithmetic event, @Nullable Arithmetic start, List<String> strata) {
  /** The event, and the start if there is one. */
  public List<Arithmetic> values() {
    return start == null ? List.of(event) : List.of(event, start);
  }

  /** The left-hand side, as R writes it. */
  public String title(Arithmetic time) {
    return "Surv(" + (start == null ? "" : start + ", ") + time + ", " + event + ")";
  }

  /** The same where the events are written as 2, and the censored rows as 1. */
  public Surv withEventsAsTwo() {
    return new Surv(
        Arithmetic.parse((event.isColumn() ? event.toString() : "(" + event + ")") + " - 1"),
        start,
        strata);
  }
}
