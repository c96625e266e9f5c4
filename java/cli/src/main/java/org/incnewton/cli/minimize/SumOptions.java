package org.incnewton.cli.minimize;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import org.incnewton.FormulaSum;
import org.incnewton.cli.solver.NamedValues;
import org.incnewton.cli.solver.RobustLossOptions;
import org.incnewton.cli.terminal.Usage;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** What {@code minimize} minimises: its formulas, its penalty, its start and its bounds. */
final class SumOptions {
  /** A formula with the file that it reads. */
  record Term(Path file, String formula, boolean squares) {}

  /** Takes two arguments as they are, since a formula such as -h*x looks like an option. */
  static final class TableAndFormula implements IParameterConsumer {
    @Override
    public void consumeParameters(Stack<String> arguments, ArgSpec option, CommandSpec command) {
      List<String> values = option.getValue();
      for (int taken = 0; taken < 2; taken++) {
        if (arguments.isEmpty() || arguments.peek().matches("--[a-z][a-z0-9-]+(=.*)?")) {
          String flag = ((OptionSpec) option).longestName();
          throw new ParameterException(
              command.commandLine(), flag + " takes a table and then a formula");
        }
        values.add(arguments.pop());
      }
    }
  }

  @Option(
      names = "--sum",
      paramLabel = "TABLE FORMULA",
      hideParamSyntax = true,
      parameterConsumer = TableAndFormula.class,
      description = "One component for each row. It may be repeated; - is standard input.")
  List<String> sums = new ArrayList<>();

  @Option(
      names = "--squares",
      paramLabel = "TABLE 'R1, R2'",
      hideParamSyntax = true,
      parameterConsumer = TableAndFormula.class,
      description = "Half the sum of the squares of these residuals, for each row.")
  List<String> squares = new ArrayList<>();

  @Mixin RobustLossOptions robust = new RobustLossOptions();

  @Option(
      names = "--l2",
      paramLabel = "X",
      description = "Add X/2 times the squares of all unknowns.")
  double l2;

  @Option(
      names = "--start",
      paramLabel = "A=1,B[x]=2",
      description = "Starts for all levels of a name, or for one. Default: 0.")
  List<String> starts = new ArrayList<>();

  @Option(
      names = "--start-file",
      paramLabel = "FILE",
      description = "A table of starts: a column of levels, and a column for each name.")
  List<Path> startFiles = new ArrayList<>();

  @Option(
      names = "--fix",
      paramLabel = "A,B[x]=1",
      description = "Hold unknowns at their starts, or at these values.")
  List<String> fixed = new ArrayList<>();

  @Option(names = "--lower", paramLabel = "A=0", description = "The least values of unknowns.")
  List<String> lower = new ArrayList<>();

  @Option(names = "--upper", paramLabel = "A=1", description = "The largest values of unknowns.")
  List<String> upper = new ArrayList<>();

  /** Those of --sum, and then those of --squares. */
  List<Term> terms() {
    List<Term> terms = new ArrayList<>();
    for (int at = 0; at < sums.size() + squares.size(); at += 2) {
      boolean squared = at >= sums.size();
      List<String> pair =
          squared
              ? squares.subList(at - sums.size(), squares.size())
              : sums.subList(at, sums.size());
      terms.add(new Term(Path.of(pair.get(0)), pair.get(1), squared));
    }
    Usage.require(!terms.isEmpty(), "give --sum TABLE FORMULA or --squares TABLE RESIDUALS");
    Usage.require(!robust.isGiven() || !squares.isEmpty(), "--robust-loss is for --squares");
    return terms;
  }

  boolean hasBounds() {
    return !lower.isEmpty() || !upper.isEmpty();
  }

  /** A sum with these settings, and no components yet. */
  FormulaSum settings() {
    FormulaSum sum = FormulaSum.create().withL2(l2);
    List<String> held = NamedValues.entries(fixed);
    List<String> valued = held.stream().filter(NamedValues::hasValue).toList();
    sum = apply(sum, "--start", starts, FormulaSum::withStart);
    sum = apply(sum, "--fix", valued, FormulaSum::withFixed);
    sum = apply(sum, "--lower", lower, FormulaSum::withLower);
    sum = apply(sum, "--upper", upper, FormulaSum::withUpper);
    return sum.withFixed(
        held.stream()
            .filter(entry -> !NamedValues.hasValue(entry))
            .map(NamedValues::name)
            .toArray(String[]::new));
  }

  private interface Setting {
    FormulaSum apply(FormulaSum sum, String name, double value);
  }

  private static FormulaSum apply(
      FormulaSum base, String flag, List<String> lists, Setting setting) {
    FormulaSum sum = base;
    for (Map.Entry<String, Double> entry : NamedValues.parse(flag, lists, Map.of()).entrySet()) {
      sum = setting.apply(sum, entry.getKey(), entry.getValue());
    }
    return sum;
  }
}
