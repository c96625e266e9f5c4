// The survey of the columns before a fit: ColumnSums on the Java side.
#include "tiles.cuh"

// Each slice holds a part of every column's Σ (x − origin), and then of its Σ (x − origin)².
struct Survey {
  const double* origin;
  unsigned long long* extents;  // The bits of the largest |x − origin|, which are ordered as it is.
  double* counts;               // Whole numbers, so the order of the additions does not show.
  Matrix<double> slices;
  Index sliceCount;

  __device__ __forceinline__ void extend(int column, double size) const {
    atomicMax(extents + column, static_cast<unsigned long long>(__double_as_longlong(size)));
  }
};

// A thread takes one column of every sliceCount-th row. Dense rows need no counts.
KERNEL surveyDense(Design design, Positions positions, Survey survey) {
  for (Index t = threadInGrid(); t < survey.sliceCount * design.columns; t += threadsInGrid()) {
    int column = int(t % design.columns), slice = int(t / design.columns);
    double origin = __ldg(survey.origin + column), sum = 0, squares = 0, extent = 0;
    loadAhead<Row::kAhead>(
        slice, int(positions.count), int(survey.sliceCount),
        [&](int i) { return Row(design, design.slot(positions, i)).value(column); },
        [&](int, double value, bool counts) {
          double difference = counts ? value - origin : 0;
          sum += difference;
          squares += difference * difference;
          extent = fmax(extent, fabs(difference));
        });
    survey.slices[slice][column] += sum;
    survey.slices[slice][Index{design.columns} + column] += squares;
    survey.extend(column, extent);
  }
}

KERNEL surveySparse(Design design, Positions positions, Survey survey, int team,
                    Scatter<double> scatter) {
  Teams teams(team);
  double* slice = survey.slices[blockIdx.x % survey.sliceCount];
  for (Index i = teams.first; i < positions.count; i += teams.step) {
    Row row(design, design.slot(positions, i));
    for (int k = teams.lane; k < row.length; k += team) {
      // A category in which the row has no level lies there as a 0.
      if (design.categories > 0 && k >= design.numbers && row.value(k) == 0) continue;
      int column = row.column(k);
      double difference = row.value(k) - __ldg(survey.origin + column);
      scatter.add(slice + column, difference);
      scatter.add(slice + design.columns + column, difference * difference);
      if (scatter.adding) {
        survey.extend(column, fabs(difference));
        atomicAdd(survey.counts + column, 1.0);
      }
    }
  }
}
