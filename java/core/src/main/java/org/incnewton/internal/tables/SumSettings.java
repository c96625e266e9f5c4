package org.incnewton.internal.tables;

import java.util.List;
import java.util.Map;
import org.incnewton.internal.SolverSettings;

/**
 * What {@link org.incnewton.FormulaSum} holds. In the maps a key is a name, or one level's name.
 */
public final class SumSettings implements Cloneable {
  public List<Part> parts = List.of();
  public double l2;
  public Map<String, Double> starts = Map.of();
  public List<ColumnSet> startTables = List.of();
  public List<String> fixed = List.of();
  public Map<String, Double> fixedValues = Map.of();
  public Map<String, Double> lower = Map.of();
  public Map<String, Double> upper = Map.of();
  public boolean standardErrors;
  public SolverSettings solver = SolverSettings.defaults();

  /** A copy to change; no field's value is ever changed in place. */
  public SumSettings copy() {
    try {
      return (SumSettings) super.clone();
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }
}
