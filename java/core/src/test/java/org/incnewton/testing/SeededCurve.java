package org.incnewton.testing;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.incnewton.Curve;
import org.incnewton.CurveFit;
import org.incnewton.Dataset;

/**
 * An everyday curve with noise, drawn from a seed, with x and y in any unit and x at any offset.
 * tests/curves/tally.py judges fits of these against SciPy.
 *
 * @param truth the values of a, b, c and so on that made the data
 */
public record SeededCurve(String kind, String formula, double[] truth, double[] x, double[] y) {
  private static final List<String> KINDS =
      List.of("decay", "growth", "dose-response", "peak", "saturation", "sinusoid", "two-exp");

  public static SeededCurve of(int seed) {
    return new Maker(seed).make(KINDS.get(seed % KINDS.size()));
  }

  public Curve curve() {
    return Curve.of(formula, Arrays.copyOf("a b c d e".split(" "), truth.length));
  }

  public Dataset dataset() {
    return Dataset.coded(new double[][] {x}, new int[0][], new int[0], y);
  }

  /** Fits the seeds from the first argument up to the second, and prints a line for each. */
  public static void main(String[] arguments) {
    for (int seed = Integer.parseInt(arguments[0]); seed < Integer.parseInt(arguments[1]); seed++) {
      SeededCurve problem = of(seed);
      CurveFit fit = problem.curve().fit(problem.dataset());
      System.out.printf(
          Locale.ROOT,
          "[%d, \"%s\", \"%s\", %s, %s, %s, \"%s\", %s]%n",
          seed,
          problem.kind,
          problem.formula,
          Arrays.toString(problem.truth),
          Arrays.toString(problem.x),
          Arrays.toString(problem.y),
          fit.status(),
          Arrays.toString(fit.parameters()));
    }
  }

  /** x runs from {@code low} over {@code span}, and the curve's height is about {@code size}. */
  private static final class Maker {
    private final Random random;
    private final int rows;
    private final double span;
    private final double size;
    private final double height;
    private final double base;
    private double low;
    private boolean logarithmic;

    Maker(int seed) {
      random = new Random(seed * 0x9E3779B97F4A7C15L);
      rows = (int) between(15, 1000);
      span = between(1e-6, 1e6);
      size = between(1e-6, 1e6);
      height = random.nextInt(4) == 0 ? -size : size;
      base = size * between(0.1, 30) * (random.nextInt(4) == 0 ? -1 : 1);
    }

    SeededCurve make(String kind) {
      int form = random.nextInt(4);
      Shape shape =
          switch (kind) {
            case "decay" -> decay(form);
            case "growth" -> growth(form);
            case "dose-response" -> doseResponse(form);
            case "peak" -> peak(form);
            case "saturation" -> saturation(form);
            case "sinusoid" -> sinusoid(form);
            default -> twoExponentials(form);
          };
      boolean even = random.nextBoolean();
      double[] x = new double[rows];
      for (int i = 0; i < rows; i++) {
        double t = even ? i / (rows - 1.0) : random.nextDouble();
        x[i] = logarithmic ? span * StrictMath.pow(1e-5, 1 - t) : low + span * t;
      }
      double[] y = new double[rows];
      SeededCurve problem = new SeededCurve(kind, shape.formula, shape.truth, x, y);
      double[] clean = problem.curve().predict(problem.dataset(), shape.truth);
      var range = Arrays.stream(clean).summaryStatistics();
      double noise = between(0.001, 0.1) * (range.getMax() - range.getMin());
      Arrays.setAll(y, i -> clean[i] + noise * random.nextGaussian());
      return problem;
    }

    private Shape decay(int form) {
      double rate = between(1, 20) / span;
      double a = height * StrictMath.exp(rate * shift(600 / (rate * span)));
      return switch (form) {
        case 0 -> new Shape("a*exp(-b*x)", a, rate);
        case 1 -> new Shape("a*exp(-b*x) + c", a, rate, base);
        case 2 -> new Shape("(a-c)*exp(-x/b) + c", a + base, 1 / rate, base);
        default -> new Shape("a*0.5^(x/b) + c", a, StrictMath.log(2) / rate, base);
      };
    }

    private Shape growth(int form) {
      double rate = (form == 0 ? between(0.5, 6) : between(5, 40)) / span;
      shift(form % 3 == 0 ? 500 / (rate * span) : 1e6);
      double middle = inside();
      return switch (form) {
        case 0 -> new Shape("a*exp(b*x)", height * StrictMath.exp(-rate * low), rate);
        case 1 -> new Shape("a/(1+exp(-b*(x-c)))", height, rate, middle);
        case 2 -> new Shape("a*exp(-exp(b-c*x))", height, rate * middle, rate);
        default -> new Shape("a/(1+b*exp(-c*x))", height, StrictMath.exp(rate * middle), rate);
      };
    }

    private Shape doseResponse(int form) {
      logarithmic = form < 3;
      double half = span * between(3e-4, 3e-2);
      double slope = between(0.5, 4);
      shift(1e6);
      return switch (form) {
        case 0 -> new Shape("d + (a-d)/(1+(x/c)^b)", base + height, slope, half, base);
        case 1 -> new Shape("a*x^b/(c^b + x^b)", height, slope, half);
        case 2 -> new Shape("d + a/(1+exp(b*(log(x)-log(c))))", height, slope, half, base);
        default ->
            new Shape(
                "d + (a-d)/(1+10^((c-x)*b))", base + height, 5 * slope / span, inside(), base);
      };
    }

    private Shape peak(int form) {
      shift(1e6);
      double width = span * between(Math.max(0.005, 1.5 / rows), 0.25);
      return switch (form) {
        case 0 -> new Shape("a*exp(-(x-b)^2/(2*c^2))", height, inside(), width);
        case 1 -> new Shape("a*exp(-((x-b)/c)^2) + d", height, inside(), width, base);
        case 2 -> new Shape("a/(1+((x-b)/c)^2) + d", height, inside(), width, base);
        default -> new Shape("a*c^2/((x-b)^2+c^2) + d", height, inside(), width, base);
      };
    }

    private Shape saturation(int form) {
      double half = span * between(0.03, 0.7);
      shift(form < 2 ? 0.3 : 1e6);
      low = form < 2 ? Math.abs(low) : low;
      return switch (form) {
        case 0 -> new Shape("a*x/(b+x)", height, half);
        case 1 -> new Shape("a*(1-exp(-b*x))", height, 1 / (half + low));
        case 2 -> new Shape("a*(1-exp(-(x-c)/b))", height, half, low);
        default -> new Shape("a*(x-c)/(b+x-c)", height, half, low);
      };
    }

    private Shape sinusoid(int form) {
      shift(form == 3 ? 10 : 1e6);
      double turn = 2 * Math.PI;
      double speed = turn * between(0.7, rows / 5.0) / span;
      double phase = turn * random.nextDouble();
      return switch (form) {
        case 0 -> new Shape("a*sin(b*x+c) + d", height, speed, phase, base);
        case 1 -> new Shape("a*cos(2*pi*(x-c)/b) + d", height, turn / speed, inside(), base);
        case 2 -> new Shape("a*sin(b*x) + c*cos(b*x) + d", height, speed, size * phase / 3, base);
        default -> {
          double rate = between(0.5, 4) / span;
          double a = height * StrictMath.exp(rate * low);
          yield new Shape("a*exp(-d*x)*cos(2*pi*b*x+c)", a, speed / turn, phase, rate);
        }
      };
    }

    private Shape twoExponentials(int form) {
      double slow = between(0.7, 4) / span;
      double fast = slow * between(3, 12);
      shift(300 / (fast * span));
      double a = height * StrictMath.exp(fast * low);
      double c = size * between(0.3, 3) * StrictMath.exp(slow * low);
      return switch (form) {
        case 0 -> new Shape("a*exp(-b*x) + c*exp(-d*x) + e", a, fast, c, slow, base);
        case 1 -> new Shape("a*exp(-x/b) + c*exp(-x/d)", a, 1 / fast, c, 1 / slow);
        default -> new Shape("a*exp(-b*x) + c*exp(-d*x)", a, fast, c, slow);
      };
    }

    /** Mostly moves x by up to this many spans, which keeps the truth within a double's range. */
    private double shift(double most) {
      low = random.nextInt(3) == 0 ? 0 : span * between(0.1, most);
      low = random.nextInt(8) == 0 ? -low : low;
      return low;
    }

    private double inside() {
      return low + span * (0.2 + 0.6 * random.nextDouble());
    }

    private double between(double least, double most) {
      return least * StrictMath.pow(most / least, random.nextDouble());
    }
  }

  private record Shape(String formula, double... truth) {}
}
