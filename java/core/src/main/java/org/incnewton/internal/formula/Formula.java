package org.incnewton.internal.formula;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;

/** A parsed formula. Its names mean nothing until {@link #build} binds them. */
public final class Formula {
  /** The most characters in a formula. */
  public static final int MAX_LENGTH = 10_000;

  /** How deep brackets, signs and powers may nest. */
  public static final int MAX_DEPTH = 100;

  /**
   * One step of the formula in postfix order. A name is an {@link Operation#INPUT}, and {@link
   * Operation#WHERE} stands for the whole of an {@code if}.
   */
  record Term(Operation operation, double number, String name, int position) {}

  private final String text;
  private final List<Term> terms;

  Formula(String text, List<Term> terms) {
    this.text = text;
    this.terms = terms;
  }

  /**
   * Parses a formula.
   *
   * @throws InvalidInputException with the position of the fault
   */
  public static Formula parse(String text) {
    return new Formula(text, new Parser(text).parse());
  }

  /** The functions that a formula may call, by name. */
  public static Map<String, Operation> functions() {
    return Parser.FUNCTIONS;
  }

  public String text() {
    return text;
  }

  /** The distinct names, in order of appearance. */
  public List<String> names() {
    return terms.stream()
        .filter(term -> term.operation() == Operation.INPUT)
        .map(Term::name)
        .distinct()
        .toList();
  }

  /** An error that points at the first use of one of the {@link #names}. */
  public InvalidInputException faultAt(String name, String reason) {
    Term use = terms.stream().filter(term -> term.name().equals(name)).findFirst().orElseThrow();
    return Parser.fault(text, use.position(), reason);
  }

  /**
   * Adds the formula to a graph and returns its node.
   *
   * @param meanings the node of each name
   * @param expected completes the message "'name' is not …"
   */
  public int build(Graph graph, Map<String, Integer> meanings, String expected) {
    Deque<Integer> stack = new ArrayDeque<>();
    for (Term term : terms) {
      Operation operation = term.operation();
      if (operation == Operation.NUMBER) {
        stack.push(graph.number(term.number()));
      } else if (operation == Operation.INPUT) {
        Integer node = meanings.get(term.name());
        if (node == null) {
          throw faultAt(term.name(), "'" + term.name() + "' is not " + expected);
        }
        stack.push(node);
      } else if (operation == Operation.WHERE) {
        int otherwise = stack.pop();
        int then = stack.pop();
        stack.push(graph.choose(stack.pop(), then, otherwise));
      } else {
        int right = stack.pop();
        stack.push(graph.apply(operation, operation.operands() == 2 ? stack.pop() : right, right));
      }
    }
    return stack.pop();
  }

  @Override
  public String toString() {
    return text;
  }
}
