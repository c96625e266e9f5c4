package org.incnewton;

import java.util.Locale;

/** How a {@link Family#cox} model treats events that share a time. */
public enum Ties {
  /** Efron's approximation, which is the nearer to the exact likelihood, and R's default. */
  EFRON,
  /** Breslow's, under which all of them meet the same rows at risk. */
  BRESLOW;

  /** The name as the command takes it, such as {@code efron}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
