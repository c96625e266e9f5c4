package org.incnewton.cli.report;

import org.incnewton.cli.results.TextTable;

/**
 * An SVG chart. Colours come from the report's style sheet, and unplaceable points are left out.
 */
final class Chart {
  private static final double WIDTH = 480;
  private static final double HEIGHT = 300;
  private static final double LEFT = 72;
  private static final double RIGHT = WIDTH - 24;
  private static final double TOP = 12;
  private static final double BOTTOM = HEIGHT - 46;
  private static final int DIGITS = 10;
  private static final double LINE_HEIGHT = 16;
  private static final double LETTER_WIDTH = 7.5;

  private final Axis across;
  private final Axis up;
  private final Html marks = new Html();
  private final Html legend = new Html();
  private Html lines = new Html();
  private double headroom;

  Chart(Axis across, Axis up) {
    this.across = across;
    this.up = up;
  }

  private double x(double value) {
    return LEFT + across.share(value) * (RIGHT - LEFT);
  }

  private double y(double value) {
    return BOTTOM - up.share(value) * (BOTTOM - TOP);
  }

  Chart line(double[] xs, double[] ys) {
    marks.add("<polyline class='line' points='%s'/>", places(xs, ys));
    return this;
  }

  /**
   * One of many lines, which shows its name when the pointer rests on it. It lies behind the
   * earlier ones. With a colour from 0 it is also named below the chart, and with -1 it is grey.
   */
  Chart series(double[] xs, double[] ys, String name, int colour) {
    String style = colour < 0 ? "faint" : "c" + colour;
    String line = "<polyline class='line %s' points='%s'><title>%s</title></polyline>%s";
    lines = new Html().add(line, style, places(xs, ys), name, lines);
    if (colour >= 0) {
      legend.add("<span class='key %s'>%s</span> ", style, name);
    }
    return this;
  }

  private Html places(double[] xs, double[] ys) {
    Html points = new Html();
    for (int k = 0; k < xs.length; k++) {
      if (Double.isFinite(x(xs[k]) + y(ys[k]))) {
        points.add("%s,%s ", x(xs[k]), y(ys[k]));
      }
    }
    return points;
  }

  /** Points that show their values when the pointer rests on them. */
  Chart points(double[] xs, double[] ys) {
    for (int k = 0; k < xs.length; k++) {
      if (Double.isFinite(x(xs[k]) + y(ys[k]))) {
        marks.add(
            "<circle class='point' cx='%s' cy='%s' r='3'><title>%s, %s</title></circle>",
            x(xs[k]), y(ys[k]), TextTable.number(xs[k], 4), TextTable.number(ys[k], 4));
      }
    }
    return this;
  }

  /** Many small points. */
  Chart cloud(double[] xs, double[] ys) {
    marks.add("<g class='cloud'>");
    for (int k = 0; k < xs.length; k++) {
      if (Double.isFinite(x(xs[k]) + y(ys[k]))) {
        marks.add("<circle cx='%s' cy='%s' r='1.8'/>", x(xs[k]), y(ys[k]));
      }
    }
    marks.add("</g>");
    return this;
  }

  Chart whiskers(double[] xs, double[] lows, double[] highs) {
    for (int k = 0; k < xs.length; k++) {
      segment(marks, "whisker", x(xs[k]), y(lows[k]), x(xs[k]), y(highs[k]));
    }
    return this;
  }

  /** A dashed line to read the marks against. */
  Chart guide(double fromX, double fromY, double toX, double toY) {
    segment(marks, "guide", x(fromX), y(fromY), x(toX), y(toY));
    return this;
  }

  Chart guideAtX(double value) {
    segment(marks, "guide", x(value), TOP, x(value), BOTTOM);
    return this;
  }

  /** The same with a name at its top, on the right or the left. */
  Chart namedGuideAtX(double value, String name, boolean onTheRight) {
    double reach = LETTER_WIDTH * (name.length() + 1) / 2;
    double beside = x(value) + (onTheRight ? reach : -reach);
    marks.add(
        "<text class='name' x='%s' y='%s'>%s</text>",
        Math.max(LEFT + reach, Math.min(WIDTH - reach, beside)), TOP + LINE_HEIGHT - 4, name);
    return guideAtX(value);
  }

  /**
   * A line of counts above the chart, at places that fall. Those that would collide are left out.
   */
  Chart above(String name, double[] xs, double[] counts) {
    headroom = LINE_HEIGHT;
    marks.add("<text class='end' x='%s' y='%s'>%s</text>", LEFT - 6, TOP - 6, name);
    double free = WIDTH;
    for (int k = 0; k < xs.length; k++) {
      String count = TextTable.number(counts[k], DIGITS);
      double reach = LETTER_WIDTH * (count.length() + 1) / 2;
      if (x(xs[k]) + reach <= free && x(xs[k]) - reach >= LEFT - 6) {
        marks.add("<text class='count' x='%s' y='%s'>%s</text>", x(xs[k]), TOP - 6, count);
        free = x(xs[k]) - reach;
      }
    }
    return this;
  }

  Chart guideAtY(double value) {
    segment(marks, "guide", LEFT, y(value), RIGHT, y(value));
    return this;
  }

  static void segment(Html into, String style, double x1, double y1, double x2, double y2) {
    if (Double.isFinite(x1 + y1 + x2 + y2)) {
      into.add("<line class='%s' x1='%s' y1='%s' x2='%s' y2='%s'/>", style, x1, y1, x2, y2);
    }
  }

  /** A section of the page: the title, the chart, and how to read it. */
  Html section(String id, String title, String caption) {
    Html html = new Html().add("<section id='%s'><h2>%s</h2>", id, title);
    html.add(
        "<svg viewBox='0 %s %s %s' role='img' aria-label='%s'>",
        -headroom, WIDTH, HEIGHT + headroom, title);
    for (double tick : across.ticks()) {
      segment(html, "grid", x(tick), TOP, x(tick), BOTTOM);
      html.add("<text x='%s' y='%s'>%s</text>", x(tick), BOTTOM + 17, label(tick));
    }
    for (double tick : up.ticks()) {
      segment(html, "grid", LEFT, y(tick), RIGHT, y(tick));
      html.add("<text class='end' x='%s' y='%s'>%s</text>", LEFT - 6, y(tick) + 4, label(tick));
    }
    html.add("<text x='%s' y='%s'>%s</text>", (LEFT + RIGHT) / 2, HEIGHT - 7, across.label());
    html.add(
        "<text transform='translate(13 %s) rotate(-90)'>%s</text>", (TOP + BOTTOM) / 2, up.label());
    return html.add(
        "%s%s</svg>%s<p class='note'>%s</p></section>\n", marks, lines, legend, caption);
  }

  /** Large round numbers go in powers of ten, to fit the margin. */
  static String label(double tick) {
    String exact = TextTable.number(tick, DIGITS);
    String brief = TextTable.number(tick, 6);
    return Double.parseDouble(brief) == Double.parseDouble(exact) ? brief : exact;
  }
}
