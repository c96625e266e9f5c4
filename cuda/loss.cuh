// The losses of one output that a family computes itself, under its default link. Any other loss
// replaces this file, and nothing else.
#pragma once

#include "loss_terms.cuh"
#include "names.cuh"

// Huber.TAIL_CURVATURE.
constexpr double kHuberTailCurvature = 0.01;

// log(1 + e^t) and its derivatives, written in e^−|t| so that nothing overflows.
struct Logistic {
  double tail;     // log(1 + e^−|t|)
  double smaller;  // The lesser of the two probabilities.

  __device__ __forceinline__ explicit Logistic(double t) {
    double odds = exp(-fabs(t));
    tail = log1p(odds);
    smaller = odds / (1 + odds);
  }
  __device__ __forceinline__ double variance() const { return smaller * (1 - smaller); }
};

// ℓ(y, η) and its derivatives in η. The kind is the same in every thread, so nothing diverges.
__device__ __forceinline__ LossTerms rowLoss(int kind, double parameter, double y, double eta) {
  switch (kind) {
    case named("binomial"): {
      Logistic logistic(eta);
      double miss = (eta >= 0) - y;
      return {logistic.tail + miss * eta, eta >= 0 ? miss - logistic.smaller : miss + logistic.smaller,
              logistic.variance()};
    }
    case named("poisson"): {
      double mean = exp(eta);
      return {mean - y * eta, mean - y, mean};
    }
    case named("gamma"): {
      double ratio = y * exp(-eta);
      return {ratio + eta, 1 - ratio, ratio};
    }
    case named("tweedie"): {
      double above = parameter - 1, below = 2 - parameter;
      double falling = y == 0 ? 0 : y * exp(-above * eta), rising = exp(below * eta);
      return {falling / above + rising / below, rising - falling, above * falling + below * rising};
    }
    case named("negative-binomial"): {
      double excess = eta - log(parameter), size = y + parameter;
      Logistic logistic(excess);
      return {size * (logistic.tail + fmax(excess, 0.0)) - y * eta,
              excess > 0 ? parameter - size * logistic.smaller : size * logistic.smaller - y,
              size * logistic.variance()};
    }
    case named("squared-hinge"): {
      double sign = 2 * y - 1, shortfall = 1 - sign * eta;
      if (shortfall <= 0) return {0, 0, 0};
      return {shortfall * shortfall, -2 * sign * shortfall, 2};
    }
    default: {
      double residual = eta - y, size = fabs(residual);
      if (kind == named("huber") && size > parameter) {
        return {parameter * (size - parameter / 2), copysign(parameter, residual),
                kHuberTailCurvature * parameter / size};
      }
      return {residual * residual / 2, residual, 1};
    }
  }
}
