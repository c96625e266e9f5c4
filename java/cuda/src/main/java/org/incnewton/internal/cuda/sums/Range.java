package org.incnewton.internal.cuda.sums;

/** The components of one part from {@code from} up to {@code to}. */
record Range(int from, int to) {
  int count() {
    return to - from;
  }
}
