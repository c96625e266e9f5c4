package org.incnewton.io.internal.text;

import java.text.Normalizer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;

/** An ordered set of texts, such as a category's levels, and the position of each. */
public final class Levels {
  public static final int UNKNOWN = -2;

  /** Beyond this a double cannot tell all whole numbers apart, so they stay text. */
  private static final double LARGEST_EXACT = 1e15;

  private final List<String> levels;
  private final boolean verbatim;
  private final Map<String, Integer> positions = new HashMap<>();

  /** Short words whose case never matters. In others, such as the genotypes Aa and AA, it may. */
  private static final Set<String> SHORT_WORDS =
      Set.of("y", "n", "t", "f", "m", "no", "ok", "ja", "si");

  private static final int SHORTEST_WORD = 3;
  private static final Pattern SPACES = Pattern.compile("[\\s\\h]+");

  /** Made when a text is first not found. */
  private @Nullable Map<String, Integer> byEssence;

  public Levels(List<String> levels) {
    this(levels, false);
  }

  /** Where they are {@code verbatim}, another spelling of a number is another level. */
  public Levels(List<String> levels, boolean verbatim) {
    this.levels = levels;
    this.verbatim = verbatim;
    levels.forEach(level -> positions.put(level, positions.size()));
  }

  /**
   * Distinct texts in order. If all are numbers they sort as numbers and are written one way, so
   * that 2, 2.0 and 2,0 are one level. A code with a leading zero keeps it.
   */
  public static List<String> sorted(List<String> texts, NumberParser parser) {
    return sorted(texts, parser, text -> canonical(text, parser));
  }

  /** Distinct texts in the same order, each as it is spelled. */
  public static Levels asSpelled(List<String> texts, NumberParser parser) {
    boolean verbatim =
        texts.stream()
            .anyMatch(text -> isFraction(text, parser) || !canonical(text, parser).equals(text));
    return new Levels(sorted(texts, parser, text -> text), verbatim);
  }

  private static List<String> sorted(
      List<String> texts, NumberParser parser, UnaryOperator<String> spelling) {
    if (!areNumbers(texts, parser)) {
      return texts.stream().sorted(Cells.ORDER).toList();
    }
    Map<String, Double> values = new HashMap<>();
    texts.forEach(text -> values.put(spelling.apply(text), parser.parse(text) + 0.0));
    Function<String, Double> value = level -> values.getOrDefault(level, 0.0);
    return values.keySet().stream()
        .sorted(Comparator.comparing(value).thenComparing(Cells.ORDER))
        .toList();
  }

  public static boolean areNumbers(List<String> texts, NumberParser parser) {
    return texts.stream().allMatch(text -> Double.isFinite(parser.parse(text)));
  }

  /** Whether the text is a number that is not whole. */
  public static boolean isFraction(String text, NumberParser parser) {
    double value = parser.parse(text);
    return Double.isFinite(value) && value != Math.rint(value);
  }

  /** The first two texts that spell one number in two ways, or none. */
  public static List<String> twoSpellings(List<String> texts, NumberParser parser) {
    Map<String, String> firsts = new HashMap<>();
    for (String text : texts) {
      String first = firsts.putIfAbsent(canonical(text, parser), text);
      if (first != null && !first.equals(text)) {
        return List.of(first, text);
      }
    }
    return List.of();
  }

  private static String canonical(String text, NumberParser parser) {
    double value = parser.parse(text);
    boolean isCode =
        text.length() > 1 && text.charAt(0) == '0' && Character.isDigit(text.charAt(1));
    return Math.abs(value) < LARGEST_EXACT && !isCode ? Wording.plain(value) : text;
  }

  public List<String> list() {
    return levels;
  }

  public boolean isVerbatim() {
    return verbatim;
  }

  /** Those of the texts that are levels, spelled just so. */
  public List<String> among(List<String> texts) {
    return texts.stream().filter(positions::containsKey).toList();
  }

  public boolean isEmpty() {
    return positions.isEmpty();
  }

  /** The text without regard to letter case, spaces or full-width letters. */
  public static String essence(String text) {
    String spaced = Normalizer.normalize(text, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
    return spaced.indexOf(' ') < 0 ? spaced : SPACES.matcher(spaced).replaceAll("");
  }

  /** Whether texts of this essence are surely one word, however it is typed. */
  public static boolean isWord(String essence) {
    return SHORT_WORDS.contains(essence)
        || essence.chars().filter(Character::isLetter).count() >= SHORTEST_WORD;
  }

  /**
   * The position of a cell's level, or {@link #UNKNOWN}. A word may differ from its level in case
   * or spaces, unless the levels themselves are told apart that way.
   */
  public int find(String text, NumberParser parser) {
    Integer position = positions.get(text);
    if (position == null && !verbatim) {
      position = positions.get(canonical(text, parser));
    }
    if (position != null) {
      return position;
    }
    String essence = essence(text);
    return isWord(essence) ? byEssence().getOrDefault(essence, UNKNOWN) : UNKNOWN;
  }

  /**
   * The levels that these texts name, as a formula writes them. A text that names none is left out.
   */
  public List<String> spellings(List<String> texts) {
    NumberParser parser = new NumberParser('.', false);
    return texts.stream()
        .mapToInt(text -> find(text, parser))
        .filter(k -> k != UNKNOWN)
        .distinct()
        .mapToObj(levels::get)
        .toList();
  }

  /** The position of a level that is spelled just so, or {@link #UNKNOWN}. */
  public int position(String level) {
    return positions.getOrDefault(level, UNKNOWN);
  }

  /**
   * As {@link #find}, for a cell that its file stores as a number, and which so has no spelling.
   */
  public int findNumber(String text, NumberParser parser) {
    int position = find(text, parser);
    if (position != UNKNOWN || !verbatim) {
      return position;
    }
    int[] equal =
        IntStream.range(0, levels.size())
            .filter(k -> canonical(levels.get(k), parser).equals(text))
            .toArray();
    return equal.length == 1 ? equal[0] : UNKNOWN;
  }

  private synchronized Map<String, Integer> byEssence() {
    if (byEssence == null) {
      Map<String, Integer> found = new HashMap<>();
      positions.forEach((level, position) -> found.put(essence(level), position));
      byEssence = found.size() == positions.size() ? found : Map.of();
    }
    return byEssence;
  }
}
