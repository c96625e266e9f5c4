package org.incnewton.internal.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.incnewton.Component;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.Components.Pair;
import org.incnewton.internal.spi.Variable;

/** A sum's components that have the same number of unknowns, in the form that a back end takes. */
final class ComponentGroup implements Components.Hosted {
  private final SumSpec spec;
  private final Box box;
  private final MissingGradients missing;

  /** Whether the components name their unknowns. If not, each has all of them. */
  private final boolean named;

  private final int width;
  private int count;

  /** Each component's number in the sum, and by variable its unknown. */
  private int[] members = new int[16];

  private final int[][] codes;

  /** The function of every member, if they name their unknowns and share one. It saves look-ups. */
  private @Nullable Component common;

  /** The last component that was not finite. */
  volatile @Nullable String fault;

  /** {@code key} is the number of unknowns that each component names, which may be 0. */
  private ComponentGroup(SumSpec spec, Box box, MissingGradients missing, int key) {
    this.spec = spec;
    this.box = box;
    this.missing = missing;
    named = key > 0;
    width = named ? key : spec.dimension();
    codes = new int[key][members.length];
  }

  /** Looks up every component once, and sorts them into groups. */
  static List<ComponentGroup> of(SumSpec spec, Box box, MissingGradients missing) {
    Map<Integer, ComponentGroup> groups = new TreeMap<>();
    ComponentGroup group = null;
    int[] none = {};
    for (int i = 0; i < spec.count(); i++) {
      int[] unknowns = none;
      Component function = null;
      if (spec.component(i) instanceof LocalComponent local) {
        function = local.function;
        local.check(i, spec.dimension());
        unknowns = local.unknowns;
      }
      if (group == null || group.codes.length != unknowns.length) {
        group =
            groups.computeIfAbsent(
                unknowns.length, key -> new ComponentGroup(spec, box, missing, key));
      }
      group.add(i, unknowns, function);
    }
    return List.copyOf(groups.values());
  }

  private void add(int component, int[] unknowns, @Nullable Component function) {
    common = count == 0 || common == function ? function : null;
    if (count == members.length) {
      resize((int) Math.min(spec.count(), 2L * count));
    }
    members[count] = component;
    for (int v = 0; v < codes.length; v++) {
      codes[v][count] = unknowns[v];
    }
    count++;
  }

  private void resize(int length) {
    members = Arrays.copyOf(members, length);
    Arrays.setAll(codes, v -> Arrays.copyOf(codes[v], length));
  }

  int width() {
    return width;
  }

  /** The number in the sum of its first component. */
  int first() {
    return members[0];
  }

  Components components() {
    if (count < members.length) {
      resize(count);
    }
    List<Variable> variables = new ArrayList<>();
    for (int v = 0; v < width; v++) {
      int first = unknown(v, 0);
      boolean shared = !named || IntStream.of(codes[v]).allMatch(code -> code == first);
      variables.add(
          shared
              ? new Variable.Shared(first)
              : new Variable.Indexed(0, spec.dimension(), codes[v]));
    }
    return new Components(count, variables, Pair.all(width), this);
  }

  private int unknown(int variable, int member) {
    return named ? codes[variable][member] : variable;
  }

  @Override
  public boolean parallel() {
    return spec.parallel();
  }

  @Override
  public void evaluate(int first, int size, Order order, double[][] inputs, double[][] outputs) {
    double[] x = new double[width];
    PackedDerivatives derivatives = new PackedDerivatives(width);
    derivatives.clear(true);
    double[] gradient = derivatives.gradient();
    Differences differences = null;
    for (int i = 0; i < size; i++) {
      int index = members[first + i];
      Component function = common == null ? functionOf(index) : common;
      gather(inputs, i, x);
      double value = SumSpec.evaluate(index, function, x, derivatives);
      if (Double.isFinite(value) && (!derivatives.hasHessian || Differences.isZero(gradient))) {
        differences = differences == null ? new Differences(width) : differences;
        gather(inputs, i, x);
        complete(first + i, function, x, value, derivatives, differences);
      }
      outputs[0][i] = value;
      double slopes = derivatives.moveTo(outputs, i);
      if (!Double.isFinite(value + slopes)) {
        String what =
            Double.isFinite(value) ? "a gradient that is not finite" : "the value " + value;
        fault = "component " + index + " returned " + what;
      }
    }
  }

  private Component functionOf(int index) {
    Component component = spec.component(index);
    return component instanceof LocalComponent local ? local.function : component;
  }

  private static void gather(double[][] inputs, int i, double[] x) {
    for (int v = 0; v < x.length; v++) {
      x[v] = inputs[v][i];
    }
  }

  /** Works out the derivatives that a component left out. */
  private void complete(
      int member,
      Component function,
      double[] x,
      double value,
      PackedDerivatives derivatives,
      Differences differences) {
    for (int v = 0; v < width; v++) {
      differences.box.lower()[v] = box.lower()[unknown(v, member)];
      differences.box.upper()[v] = box.upper()[unknown(v, member)];
    }
    if (Differences.isZero(derivatives.gradient())
        && differences.lacksGradient(function, x, value)) {
      missing.add(members[member]);
      differences.gradient(function, x, value, derivatives.gradient());
      if (!derivatives.hasHessian) {
        differences.hessianFromValues(function, x, value, derivatives);
      }
    } else if (!derivatives.hasHessian) {
      differences.hessianFromGradients(function, x, derivatives);
    }
  }
}
