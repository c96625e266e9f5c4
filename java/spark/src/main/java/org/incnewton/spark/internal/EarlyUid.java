package org.incnewton.spark.internal;

import org.incnewton.internal.Nullable;

/**
 * Carries a stage's uid past its superclass's constructor. Spark's constructors ask for the uid,
 * which Scala stores before they run and Java can store only afterwards.
 */
public final class EarlyUid {
  private static final ThreadLocal<String> UNDER_CONSTRUCTION = new ThreadLocal<>();

  private final String uid;

  /** To be made in the arguments of {@code this(...)}. */
  public EarlyUid(String uid) {
    this.uid = uid;
    UNDER_CONSTRUCTION.set(uid);
  }

  /** The uid for the stage's own field, once the superclass's constructor is done. */
  public String take() {
    UNDER_CONSTRUCTION.remove();
    return uid;
  }

  /** A stage's uid, given its field, which is null during construction. */
  public static String or(@Nullable String stored) {
    return stored == null ? UNDER_CONSTRUCTION.get() : stored;
  }
}
