// The families that work with any link. Each matches its Distribution in Java.
#pragma once

#include "links.cuh"

// Whether the family allows a mean, and there ℓ, V(μ) and dV/dμ.
struct AtMean {
  bool allowed;
  double loss, variance, varianceSlope;
};

__device__ __forceinline__ double timesLog(double x, double y) { return x == 0 ? 0 : x * log(y); }

__device__ __forceinline__ AtMean familyAt(int family, double parameter, double y, Mean mean) {
  double mu = mean.value, rest = mean.complement;
  switch (family) {
    case named("gaussian"):
      return {true, (y - mu) * (y - mu) / 2, 1, 0};
    case named("binomial"): {
      double likelihood = mu > 0.5 ? y * log1p(-rest) + timesLog(1 - y, rest)
                                   : timesLog(y, mu) + (1 - y) * log1p(-mu);
      return {mu >= 0 && rest >= 0, -likelihood, mu * rest, rest - mu};
    }
    case named("poisson"):
      return {mu > 0, mu - timesLog(y, mu), mu, 1};
    case named("gamma"):
      return {mu > 0, y / mu + log(mu), mu * mu, 2 * mu};
    case named("inverse-gaussian"):
      return {mu > 0, (y / (2 * mu) - 1) / mu, mu * mu * mu, 3 * mu * mu};
    case named("tweedie"): {
      double above = parameter - 1, below = 2 - parameter, raised = exp(above * log(mu));
      return {mu > 0, (y / above + mu / below) / raised, mu * raised, parameter * raised};
    }
    case named("negative-binomial"): {
      double ratio = mu / parameter;
      return {mu > 0, (y + parameter) * log1p(ratio) - timesLog(y, mu), mu * (1 + ratio),
              1 + 2 * ratio};
    }
    default:
      return {false, 0, 0, 0};
  }
}
