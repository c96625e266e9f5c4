package org.incnewton.internal.tables;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.formula.Faults;
import org.incnewton.internal.minimize.Minimizer;

/** The unknowns of a sum: each name in order of appearance, with its levels in a row. */
public final class Unknowns {
  /** One name's unknowns. A name with no levels is one unknown. */
  record Named(String name, int first, @Nullable LevelSet levels) {
    int size() {
      return levels == null ? 1 : levels.size();
    }

    String nameOf(int level) {
      return levels == null ? name : name + "[" + levels.key(level) + "]";
    }
  }

  private final Map<String, Named> byName = new LinkedHashMap<>();
  private final List<Named> inOrder = new ArrayList<>();
  private int size;

  void add(String name, @Nullable LevelSet levels) {
    Named named = new Named(name, size, levels);
    if (named.size() > Minimizer.MOST_UNKNOWNS - size) {
      throw new InvalidInputException(
          "with "
              + Checks.quoted(name)
              + " there are over "
              + Minimizer.MOST_UNKNOWNS
              + " unknowns, which is the limit");
    }
    byName.put(name, named);
    inOrder.add(named);
    size += named.size();
  }

  public int size() {
    return size;
  }

  /** Such as {@code base} or {@code attack[Brazil,1970]}. */
  public String name(int unknown) {
    int at = inOrder.size() - 1;
    while (inOrder.get(at).first() > unknown) {
      at--;
    }
    return inOrder.get(at).nameOf(unknown - inOrder.get(at).first());
  }

  boolean has(String name) {
    return byName.containsKey(name);
  }

  Named named(String name) {
    Named named = byName.get(name);
    if (named == null) {
      throw missing(name, byName.keySet());
    }
    return named;
  }

  /** A name's levels with their places among the unknowns. One with none has the empty level. */
  public Map<String, Integer> levels(String name) {
    Named named = named(name);
    LevelSet levels = named.levels();
    Map<String, Integer> places = new LinkedHashMap<>();
    for (int level = 0; level < named.size(); level++) {
      places.put(levels == null ? "" : levels.key(level), named.first() + level);
    }
    return places;
  }

  /** The place of one unknown, by its whole name or by a name and the parts of a level. */
  public int find(String name, List<String> level) {
    String whole = level.isEmpty() ? name : name + "[" + LevelSet.keyOf(level) + "]";
    for (Named named : inOrder) {
      LevelSet levels = named.levels();
      if (levels == null && whole.equals(named.name())) {
        return named.first();
      } else if (levels != null && whole.startsWith(named.name() + "[") && whole.endsWith("]")) {
        String key = whole.substring(named.name().length() + 1, whole.length() - 1);
        int found = levels.find(key);
        found = found >= 0 ? found : levels.find(key.strip().replaceAll("\\s*,\\s*", ","));
        if (found < 0) {
          throw missing(whole, IntStream.range(0, named.size()).mapToObj(named::nameOf).toList());
        }
        return named.first() + found;
      }
    }
    throw missing(whole, inOrder.stream().map(named -> named.nameOf(0)).toList());
  }

  /** The places of all a name's levels, or of the one unknown that is named in full. */
  IntStream select(String name) {
    if (!has(name) && name.endsWith("]")) {
      return IntStream.of(find(name, List.of()));
    }
    Named named = named(name);
    return IntStream.range(named.first(), named.first() + named.size());
  }

  private static InvalidInputException missing(String name, Collection<String> known) {
    return new InvalidInputException(
        "no unknown is named "
            + Checks.quoted(name)
            + "; the nearest is "
            + Checks.quoted(Faults.nearest(name, known)));
  }
}
