package org.incnewton.internal.spi;

import java.util.function.Supplier;

/** The parts of a fit that a {@link StepClock} tells apart. */
public enum Step {
  /** Loading a GPU's libraries, and opening it. */
  START,
  /** A GPU's self-check, which also waits for its kernels to compile. */
  CHECK,
  UPLOAD,
  SURVEY,
  /** The passes, and all else that a method does between the other steps. */
  ITERATIONS,
  HESSIANS,
  PROOF,
  ERRORS,
  OTHER;

  /** Does some work as this step, apart from any steps within it. */
  public <T> T time(Supplier<T> work) {
    Step outer = StepClock.current();
    StepClock.switchTo(this);
    try {
      return work.get();
    } finally {
      StepClock.switchTo(outer);
    }
  }

  /** The same, unless the work is part of another step already. */
  public <T> T timeByDefault(Supplier<T> work) {
    return StepClock.current() == OTHER ? time(work) : work.get();
  }

  /** The same for work that has no result. */
  public void run(Runnable work) {
    time(
        () -> {
          work.run();
          return this;
        });
  }
}
