package org.incnewton.internal.rows;

import java.io.Serializable;
import org.incnewton.internal.data.LabelledRows;

/** Makes other rows of a block's, such as some of them, or the same with other labels. */
public interface BlockMap extends Serializable {
  /** It must give the same rows each time. */
  LabelledRows apply(Block block);
}
