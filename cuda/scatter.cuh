// Sums that many threads add to, whose bits do not depend on the order of the additions.
//
// Floating-point atomics round after each addition, so their order shows; whole numbers do not
// round. A kernel that scatters therefore runs twice. The first run only finds each sum's largest
// term. The second cuts every term into digits below that one's leading bit, and adds those up.
// Then `settle` adds the totals to the sums. Scatter on the Java side launches all three.
#pragma once

#include "common.cuh"

// A launch gives a sum at most 2³⁰ terms, so a word has room for all their digits.
constexpr int kDigitBits = 32;
constexpr double kDigitBase = 1ll << kDigitBits;

// One sum's terms in fixed point. It is all zeros between uses.
template <int kDigits>
struct Tally {
  unsigned long long largest;  // The bits of the largest |term|, which are ordered as it is.
  unsigned long long digits[kDigits];
};

// The power of two that makes a term's first digit its whole part, or with `inverse` undoes that.
__device__ __forceinline__ double digitScale(unsigned long long largest, bool inverse) {
  // The floor keeps both powers normal numbers, and costs digits only below 2⁻⁹⁹⁰.
  long long exponent = max(int(largest >> 52), kDigitBits) - 1022 - kDigitBits;
  return __longlong_as_double((1023 + (inverse ? exponent : -exponent)) << 52);
}

__device__ __forceinline__ bool isFinite(unsigned long long bits) { return bits >> 52 < 0x7ff; }

// Takes the whole part off a number, and moves the next digit into its place.
__device__ __forceinline__ long long takeDigit(double& rest) {
  double whole = trunc(rest);
  rest = (rest - whole) * kDigitBase;
  return static_cast<long long>(whole);
}

// A run takes the terms of a window of the sums, as many as there are tallies, and drops the rest.
// Two digits hold every term to 2⁻⁶³ of the largest, which is closer than float64 adds them.
template <class Sum, int kDigits = 2 * sizeof(Sum) / sizeof(double)>
struct Scatter {
  Sum* window;
  Index size;
  Tally<kDigits>* tallies;
  unsigned* touched;  // A count, and then that many places in the window that have a term.
  Index adding;       // Whether this is the second run.

  __device__ __forceinline__ bool reaches(const Sum* first, Index count) const {
    return first + count > window && first < window + size;
  }

  // Both runs must offer the same terms. `tail` continues a term that one double cannot hold.
  __device__ __forceinline__ void add(Sum* sum, double term, double tail = 0) const {
    if (term == 0 || !reaches(sum, 1)) return;
    Tally<kDigits>* tally = tallies + (sum - window);
    unsigned long long bits = __double_as_longlong(term) & ~0ull >> 1;
    if (!adding) {
      if (atomicMax(&tally->largest, bits) == 0) {
        touched[1 + atomicAdd(touched, 1u)] = unsigned(sum - window);
      }
      return;
    }
    unsigned long long largest = tally->largest;
    if (!isFinite(largest)) {
      // All that is left to learn is the sign of the infinity.
      if (!isFinite(bits)) atomicAdd(tally->digits, term > 0 ? 1ull : ~0ull);
      return;
    }
    term *= digitScale(largest, false);
    tail *= digitScale(largest, false);
#pragma unroll
    for (int d = 0; d < kDigits; d++) {
      long long digit = takeDigit(term) + (kDigits > 2 ? takeDigit(tail) : 0);
      if (digit != 0) atomicAdd(tally->digits + d, static_cast<unsigned long long>(digit));
    }
  }

  // Calls addPart(sum, part) with doubles that add up to each total exactly, and clears the tallies.
  template <class AddPart>
  __device__ __forceinline__ void settle(AddPart addPart) const {
    for (Index i = threadInGrid(); i < touched[0]; i += threadsInGrid()) {
      unsigned place = touched[1 + i];
      Tally<kDigits> tally = tallies[place];
      tallies[place] = {};
      if (!isFinite(tally.largest)) {
        addPart(window[place], __longlong_as_double(tally.largest) * Index(tally.digits[0]));
        continue;
      }
      // A word has more bits than a double, so its upper half is carried into the word before.
      double unit = digitScale(tally.largest, true), parts[kDigits + 1];
      long long carry = 0;
#pragma unroll
      for (int d = kDigits - 1; d >= 0; d--) {
        long long word = Index(tally.digits[d]) + carry;
        parts[d + 1] = int(word);
        carry = (word - int(word)) >> kDigitBits;
      }
      parts[0] = carry * kDigitBase;
#pragma unroll
      for (int d = 0; d <= kDigits; d++) {
        addPart(window[place], parts[d] * unit);
        if (d > 0) unit /= kDigitBase;
      }
    }
  }
};
