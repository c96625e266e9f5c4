// A family composed with a link, as in GlmLoss. It takes the place of loss.cuh.
#pragma once

#include "families.cuh"
#include "loss_terms.cuh"

// GlmLoss.LEAST_SHARE_OF_EXPECTED.
constexpr double kLeastShareOfExpected = 0.1;

// The kind holds the family's code, and above it the link's.
__device__ __forceinline__ LossTerms rowLoss(int kind, double parameter, double y, double eta) {
  Mean mean = linkMean(kind >> 15, eta);
  AtMean at = familyAt(kind & 0x7fff, parameter, y, mean);
  if (!at.allowed) return {nan(""), 0, 0};
  if (!(at.variance > 2.2250738585072014e-308)) {
    double wrong = eta > 0 ? 1 - y : y;
    if (!givesProbabilities(kind >> 15) || !(wrong > 0)) return {at.loss, 0, 0};
    Surprise far = farSurprise(kind >> 15, eta);
    return {wrong * far.value, wrong * far.slope, wrong * far.curvature};
  }
  double residual = y == 1 ? -mean.complement : mean.value - y;
  double ratio = mean.slope / at.variance, expected = ratio * mean.slope;
  double bend = mean.secondDerivative / at.variance - ratio * ratio * at.varianceSlope;
  return {at.loss, residual * ratio,
          fmax(expected + residual * bend, kLeastShareOfExpected * expected)};
}
