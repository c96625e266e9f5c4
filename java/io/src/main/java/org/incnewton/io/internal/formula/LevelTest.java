package org.incnewton.io.internal.formula;

import java.util.List;
import java.util.Set;
import org.incnewton.io.internal.formula.Syntax.Form;

/** Whether a column has one of some levels: {@code state == "b"}, or with != or %in%. */
record LevelTest(Syntax column, List<String> levels, boolean negated) {
  static boolean isOne(Syntax part) {
    return Set.of("==", "!=", "%in%").contains(part.operator())
        && part.operands().size() == 2
        && part.operands().stream().anyMatch(LevelTest::isTexts);
  }

  private static boolean isTexts(Syntax part) {
    return part.form() == Form.TEXT
        || (part.isCall("c") && part.operands().stream().anyMatch(LevelTest::isTexts));
  }

  static LevelTest of(Syntax test, FormulaText source) {
    int side = isTexts(test.operand(1)) ? 1 : 0;
    Syntax column = test.operand(1 - side).bare();
    while (column.form() == Form.CALL
        && Predictor.FACTORS.contains(column.text())
        && column.operands().size() == 1) {
      column = column.operand(0);
    }
    List<String> levels = Arguments.texts(test.operand(side), source);
    if (column.form() != Form.NAME) {
      throw source.fault(column, "only a column can be compared with a text");
    } else if (levels.size() > 1 && !test.operator().equals("%in%")) {
      throw source.fault(test.operand(side), "to compare with several levels, write %in%");
    }
    return new LevelTest(column, levels.stream().distinct().toList(), test.operator().equals("!="));
  }

  Syntax syntax() {
    Syntax[] texts =
        levels.stream()
            .map(level -> Syntax.leaf(Form.TEXT, level, column.position()))
            .toArray(Syntax[]::new);
    return texts.length == 1
        ? Syntax.bracketed(column, negated ? "!=" : "==", texts[0])
        : Syntax.bracketed(column, "%in%", Syntax.call("c", texts));
  }
}
