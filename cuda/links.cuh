// The links. Each matches its LinkFunction in Java.
#pragma once

#include "names.cuh"

// μ, 1 − μ, and the first two derivatives of μ in η.
struct Mean {
  double value, complement, slope, secondDerivative;
};

__device__ __forceinline__ Mean linkMean(int link, double eta) {
  switch (link) {
    case named("identity"):
      return {eta, 1 - eta, 1, 0};
    case named("log"): {
      double mean = exp(eta);
      return {mean, -expm1(eta), mean, mean};
    }
    case named("inverse"): {
      double mean = 1 / eta;
      return {mean, 1 - mean, -mean * mean, 2 * mean * mean * mean};
    }
    case named("logit"): {
      double odds = exp(-fabs(eta));
      double mean = (eta > 0 ? 1 : odds) / (1 + odds), rest = (eta > 0 ? odds : 1) / (1 + odds);
      return {mean, rest, mean * rest, mean * rest * (rest - mean)};
    }
    case named("probit"): {
      double tail = erfc(fabs(eta) * 0.7071067811865476) / 2;
      double density = exp(-eta * eta / 2) * 0.3989422804014327;
      return {eta > 0 ? 1 - tail : tail, eta > 0 ? tail : 1 - tail, density, -eta * density};
    }
    case named("cloglog"): {
      double rate = exp(eta), slope = exp(eta - rate);
      return {-expm1(-rate), exp(-rate), slope, slope * (1 - rate)};
    }
    default:
      return {nan(""), 0, 0, 0};
  }
}

__device__ __forceinline__ bool givesProbabilities(int link) {
  return link == named("logit") || link == named("probit") || link == named("cloglog");
}

// −log of the smaller of μ and 1 − μ where that underflows, and its derivatives in η.
struct Surprise {
  double value, slope, curvature;
};

__device__ __forceinline__ Surprise farSurprise(int link, double eta) {
  double size = fabs(eta), sign = eta > 0 ? 1.0 : -1.0;
  if (link == named("probit")) {
    double u = 1 / (size * size);
    double excess = (1 - u * (2 - u * (10 - u * (74 - 706 * u)))) / size, ratio = size + excess;
    return {size * size / 2 + log(2.5066282746310002 * ratio), sign * ratio, ratio * excess};
  }
  if (link == named("cloglog") && eta > 0) {
    double rate = exp(eta);
    return {rate, rate, rate};
  }
  return {size, sign, 0};
}
