package org.incnewton;

import java.util.Map;
import org.incnewton.internal.KeptGpu;
import org.incnewton.internal.spi.StepClock;

/**
 * Some calls on one thread that belong together, such as a fit and its standard errors. Until it is
 * closed, a GPU stays open and keeps the rows of each {@link Dataset} that it has room for, so they
 * are uploaded once. The data's arrays must not change in that time. It also times the calls'
 * steps.
 *
 * <pre>{@code
 * try (Session session = Session.open()) {
 *   GlmFit fit = glm.fit(data);
 *   CoefficientTable table = Inference.robust().table(fit, data);
 *   System.out.println(session.seconds());
 * }
 * }</pre>
 */
public final class Session implements AutoCloseable {
  private final KeptGpu gpu = KeptGpu.hold();
  private final StepClock clock = StepClock.start();
  private boolean closed;

  private Session() {}

  /** It takes in every call that this thread makes from now on. */
  public static Session open() {
    return new Session();
  }

  /**
   * The wall-clock seconds so far, by step: {@code start}, {@code check} and {@code upload} for a
   * GPU, and then {@code survey}, {@code iterations}, {@code hessians}, {@code proof}, {@code
   * errors} and {@code other}. They add up to the whole time.
   */
  public Map<String, Double> seconds() {
    return clock.seconds();
  }

  /**
   * Frees the GPU's memory, unless the thread has an earlier session that is still open.
   *
   * @throws IllegalStateException on another thread, or while a later session is open
   */
  @Override
  public void close() {
    if (closed) {
      return;
    } else if (!clock.isRunning()) {
      throw new IllegalStateException(
          "a session is closed by the thread that opened it, and after any later one");
    }
    closed = true;
    clock.close();
    gpu.close();
  }
}
