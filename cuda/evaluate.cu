// The fused pass: margins, loss, gradient and curvature weights from one visit to each row.
// A tile is read twice, and is sized so that the second read finds it in the cache.
#include "loss.cuh"
#include "tiles.cuh"

struct Model {
  const double* coefficients;  // For each output, the intercept and then β.
  double parameter;
  Index kind;
};

// Finds the tile's margins: in its factors for one output, in the row state for several.
template <int kClasses>
__device__ __forceinline__ void findMargins(Design design, Positions positions, RowState state,
                                            Model model, Plan plan, Index first, int rows,
                                            Tile<kClasses>& tile) {
  Index width = design.columns + Index{1};
  int lane = threadIdx.x % plan.team, outputs = kClasses == 1 ? 1 : int(state.outputs);
  int firstInWarp = threadIdx.x / kWarp * (kWarp / plan.team);
  for (int base = 0; base + firstInWarp < rows; base += kBlock / plan.team) {
    // A team past the end repeats the last row, because its lanes must join the warp's shuffles.
    int r = base + threadIdx.x / plan.team;
    bool writes = lane == 0 && r < rows;
    Index position = first + min(r, rows - 1), slot = design.slot(positions, position);
    Row row(design, slot);
    if (writes) tile.slots[r] = int(slot);

    for (int output = 0; output < outputs; output += kClasses) {
      const double* beta = model.coefficients + output * width;
      double sums[kClasses] = {};
      forEntries(row, lane, plan.team, [&](int column, double value, bool counts) {
        double x = counts ? value : 0;
#pragma unroll
        for (int c = 0; c < kClasses; c++) {
          sums[c] += x * __ldg(beta + min(c, outputs - output - 1) * width + 1 + column);
        }
      });
#pragma unroll
      for (int c = 0; c < kClasses; c++) {
        if (output + c >= outputs) break;
        double margin = teamSum(sums[c], plan.team) + __ldg(beta + c * width);
        if (!writes) continue;
        if constexpr (kClasses == 1) {
          tile.factors[0][r] = margin;
        } else {
          state.of(positions.row(position))[output + c] = margin;
        }
      }
    }
  }
}

// Each slice holds a part of the gradient, followed by the three sums of an Evaluation.
template <int kClasses>
__device__ __forceinline__ void evaluate(Design design, Positions positions, RowState state,
                                         Model model, Plan plan) {
  // The first of a scatter's two runs leaves its margins where the second puts the curvatures.
  constexpr bool keepsMargins = kClasses == 1 && !Row::kDense;
  __shared__ Tile<kClasses> tile;
  auto asStored = [](int, double value) { return value; };
  Index width = design.columns + Index{1};
  int outputs = kClasses == 1 ? 1 : int(state.outputs);
  double* slice = plan.firstSlice();
  double loss = 0, squaredSlopes = 0, curvature = 0;

  for (Index first = Index{blockIdx.x} * plan.tileRows; first < positions.count;
       first += Index{gridDim.x} * plan.tileRows) {
    int rows = int(min(Index{plan.tileRows}, positions.count - first));
    if (!keepsMargins || !plan.scatter.adding) {
      findMargins(design, positions, state, model, plan, first, rows, tile);
    } else if (threadIdx.x < rows) {
      tile.slots[threadIdx.x] = int(design.slot(positions, first + threadIdx.x));
      tile.factors[0][threadIdx.x] = state.curvatures[positions.row(first + threadIdx.x)];
    }
    __syncthreads();

    // One thread to a row, so that the exponentials run in full warps.
    bool hasRow = threadIdx.x < rows;
    Index row = hasRow ? positions.row(first + threadIdx.x) : 0;
    double weight = 0, label = 0;
    LossTerms terms = {};
    if (hasRow) {
      weight = state.weight(row);
      label = __ldg(state.labels + row);
      if constexpr (kClasses == 1) {
        double margin = tile.factors[0][threadIdx.x];
        terms = rowLoss(int(model.kind), model.parameter, label, margin + state.offset(row));
        bool again = keepsMargins && !plan.scatter.adding;
        state.curvatures[row] = again ? margin : weight * terms.curvature;
      } else {
        terms = multinomialLoss(state.of(row), outputs, int(label));
      }
      loss += weight * terms.value;
      curvature += weight * terms.curvature;
    }

    for (int output = 0; output < outputs; output += kClasses) {
      int classes = min(kClasses, outputs - output);
      for (int c = 0; hasRow && c < classes; c++) {
        bool isOwn = kClasses == 1 || output + c == label;
        double slope = weight * (isOwn ? terms.slope : state.of(row)[output + c]);
        tile.factors[c][threadIdx.x] = slope;
        squaredSlopes += slope * slope;
      }
      __syncthreads();
      addTile(design, plan, tile, rows, classes, asStored, slice + output * width);
      __syncthreads();
    }
  }

  loss = blockSum(loss);
  squaredSlopes = blockSum(squaredSlopes);
  curvature = blockSum(curvature);
  if (threadIdx.x == 0) {
    double* sums = slice + outputs * width;
    plan.add(sums, loss);
    plan.add(sums + 1, squaredSlopes);
    plan.add(sums + 2, curvature);
  }
}

KERNEL evaluateOne(Design design, Positions positions, RowState state, Model model, Plan plan) {
  evaluate<1>(design, positions, state, model, plan);
}

KERNEL evaluateClasses(Design design, Positions positions, RowState state, Model model, Plan plan) {
  evaluate<kClassChunk>(design, positions, state, model, plan);
}
