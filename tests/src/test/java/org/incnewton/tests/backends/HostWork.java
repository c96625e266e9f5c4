package org.incnewton.tests.backends;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.data.SparseRows;

/**
 * What each method of the library does on the host: its floating-point operations, and the cells
 * that it reads from the arrays of some designs. {@link HostWorkAgent} has the library's code call
 * the public methods here.
 */
public final class HostWork {
  private static final int MOST_METHODS = 1 << 16;
  private static final List<String> METHODS = new ArrayList<>();
  private static final long[] OPERATIONS = new long[MOST_METHODS];
  private static final long[] READS = new long[MOST_METHODS];
  private static final Set<Object> WATCHED = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Those of the watched arrays, which rule most others out at once. */
  private static final BitSet LENGTHS = new BitSet();

  private static int pauses;

  private HostWork() {}

  /** Gives a method the number by which it reports. */
  static synchronized int register(String method) {
    METHODS.add(method);
    return METHODS.size() - 1;
  }

  /** Starts both counts afresh, and says how many cells these designs have. */
  static long watch(List<Design> designs) {
    Arrays.fill(OPERATIONS, 0);
    Arrays.fill(READS, 0);
    WATCHED.clear();
    LENGTHS.clear();
    designs.stream().flatMap(HostWork::arraysOf).forEach(WATCHED::add);
    WATCHED.forEach(array -> LENGTHS.set(Array.getLength(array)));
    return WATCHED.stream().mapToLong(Array::getLength).sum();
  }

  private static Stream<?> arraysOf(Design design) {
    if (design instanceof SparseRows sparse) {
      return sparse.segments().stream().flatMap(part -> Stream.of(part.indices(), part.values()));
    } else if (design instanceof CodedColumns coded) {
      return Stream.concat(Arrays.stream(coded.numbers()), Arrays.stream(coded.codes()));
    }
    return design instanceof FloatRows floats
        ? Arrays.stream(floats.values())
        : Arrays.stream(((DoubleRows) design).values());
  }

  static Map<String, Long> operations() {
    return byMethod(OPERATIONS);
  }

  static Map<String, Long> reads() {
    return byMethod(READS);
  }

  private static synchronized Map<String, Long> byMethod(long[] counts) {
    Map<String, Long> named = new HashMap<>();
    for (int method = 0; method < METHODS.size(); method++) {
      if (counts[method] > 0) {
        named.merge(METHODS.get(method), counts[method], Long::sum);
      }
    }
    return named;
  }

  public static void operate(int method) {
    OPERATIONS[method] += pauses == 0 ? 1 : 0;
  }

  public static void read(Object array, int cells, int method) {
    if (LENGTHS.get(Array.getLength(array)) && pauses == 0 && WATCHED.contains(array)) {
      READS[method] += cells;
    }
  }

  public static void readAll(Object array, int method) {
    if (array != null) {
      read(array, Array.getLength(array), method);
    }
  }

  public static void pause() {
    pauses++;
  }

  public static void resume() {
    pauses--;
  }
}
