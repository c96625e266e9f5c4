// The parts of SparseAlgebra in Java that sum_variables.cu does not have. A group's code may be −1.
#include "common.cuh"

KERNEL addGroupEntries(const int* codes, const double* byGroup, int from, int to, double* byMember) {
  for (Index i = from + threadInGrid(); i < to; i += threadsInGrid()) byMember[i] += byGroup[codes[i]];
}

// The terms of a sparse product, which sumSegments then adds up by row.
KERNEL multiplyEntries(const double* entries, const int* columns, const double* vector, int count,
                       double* terms) {
  for (Index i = threadInGrid(); i < count; i += threadsInGrid()) {
    terms[i] = entries[i] * vector[columns[i]];
  }
}

KERNEL centreAndScale(double* values, double center, double scale, int count) {
  for (Index i = threadInGrid(); i < count; i += threadsInGrid()) {
    values[i] = (values[i] - center) * scale;
  }
}

KERNEL addMultiple(const double* values, double multiplier, int from, int to, double* sums) {
  for (Index i = from + threadInGrid(); i < to; i += threadsInGrid()) sums[i] += values[i] * multiplier;
}

// Forward or back substitution with a sparse triangle. Its entries are sorted into components that
// share no unknown, and a thread takes each component's in order.
KERNEL substitute(const int* starts, const int* sources, const int* targets, const double* values,
                  int components, int backward, double* vector) {
  for (Index component = threadInGrid(); component < components; component += threadsInGrid()) {
    int first = starts[component], last = starts[component + 1] - 1;
    for (int k = 0; k <= last - first; k++) {
      int at = backward ? last - k : first + k;
      vector[__ldg(targets + at)] -= __ldg(values + at) * vector[__ldg(sources + at)];
    }
  }
}
