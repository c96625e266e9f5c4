package org.incnewton.internal.cuda.rows;

import org.incnewton.DeviceException;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.Loss;

/** A loss as the pass kernels take it: the source to compile, and the arguments of rowLoss. */
record LossSource(KernelSource source, double parameter, long kind) {
  private static final int CODE_BITS = 15;

  /** For a kernel file that includes loss.cuh. */
  static LossSource of(Loss loss, KernelSource pass) {
    if (!(loss instanceof GlmLoss glm)) {
      throw new DeviceException("a loss that is written in Java runs on the CPU only");
    } else if (glm.family() instanceof FormulaLoss formula) {
      return new LossSource(FormulaSource.loss(formula, pass), 0, 0);
    }
    double parameter = glm.family().parameter();
    long family = code(glm.family().name());
    return glm.isDirect()
        ? new LossSource(pass, parameter, family)
        : new LossSource(linked(pass), parameter, code(glm.link().name()) << CODE_BITS | family);
  }

  /** The links have a file of their own, so that they cost the usual losses no registers. */
  static KernelSource linked(KernelSource pass) {
    return pass.with("loss.cuh", "#include \"linked_loss.cuh\"\n");
  }

  /** See cuda/names.cuh. */
  private static long code(String name) {
    return name.hashCode() & ~(-1 << CODE_BITS);
  }
}
