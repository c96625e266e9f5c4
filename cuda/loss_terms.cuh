// What a loss returns, and the one loss that has several outputs.
#pragma once

// ℓ, ∂ℓ/∂η and ∂²ℓ/∂η² of one row, without its weight.
struct LossTerms {
  double value, slope, curvature;
};

// Replaces a row's margins by their probabilities. The slope is that of the row's own class, and
// the curvature is Σ p(1 − p). The other classes are summed apart, so that 1 − p keeps its digits.
__device__ __forceinline__ LossTerms multinomialLoss(double* margins, int classes, int label) {
  double largest = margins[0];
  for (int k = 1; k < classes; k++) largest = fmax(largest, margins[k]);
  double shortfall = largest - margins[label], others = 0;
  for (int k = 0; k < classes; k++) {
    margins[k] = exp(margins[k] - largest);
    others += k == label ? 0 : margins[k];
  }
  double own = margins[label], inverse = 1 / (own + others), curvature = 0;
  for (int k = 0; k < classes; k++) {
    double probability = margins[k] *= inverse;
    curvature += probability * (1 - probability);
  }
  return {log1p(own - 1 + others) + shortfall, -others * inverse, curvature};
}
