// What the stand-ins for cuBLAS and cuSOLVER share: handles, column-major operands and OpenBLAS.
#pragma once

#include <algorithm>
#include <vector>

#include "device.h"

extern "C" void openblas_set_num_threads(int);

namespace emulator {

struct LibraryHandle {
  CUstream stream = nullptr;
};

// A column-major matrix in device memory.
struct Operand {
  const char* name;
  const void* data;
  int64_t rows, columns, leadingDimension;
  size_t elementBytes;
  int64_t beyond = 0;  // In a batch, the elements from the first matrix to the last.

  bool hasValidShape() const {
    return rows >= 0 && columns >= 0 && leadingDimension >= std::max<int64_t>(1, rows);
  }

  // Faults unless it lies inside one allocation of the running device.
  bool checkPlace(const std::string& routine) const {
    if (rows == 0 || columns == 0) return true;
    auto address = reinterpret_cast<uintptr_t>(data);
    size_t bytes = (beyond + (columns - 1) * leadingDimension + rows) * elementBytes;
    if (address % elementBytes == 0 && isAllocated(address, bytes)) return true;
    fault(CUDA_ERROR_ILLEGAL_ADDRESS, routine + name + " lies " + whyNotAllocated(address, bytes));
    return false;
  }
};

// Counts a product's flops, and apart those of one with fewer tiles of 128 × 128 results than there
// are multiprocessors.
inline void countProduct(const std::string& routine, long flops, long tiles) {
  value("flops." + routine) += flops;
  value("largest.flops") = std::max(value("largest.flops"), flops);
  if (tiles < value("multiprocessors")) value("flops.narrow") += flops;
}

inline long tilesAlong(long side) { return (side + 127) / 128; }

enum class Outcome { kQueued, kBadHandle, kBadValue, kFailed };

// Makes a routine's documented argument checks at once, and defers its work. As on a real device,
// an operand that overruns its allocation is only found when the work runs.
inline Outcome submit(const char* routine, const char* handleKind, const LibraryHandle* handle,
                      bool optionsAreValid, std::vector<Operand> operands,
                      std::function<void()> work) {
  Call call(routine);
  if (!isLive(handleKind, handle)) return Outcome::kBadHandle;
  if (call.obstacle()) return Outcome::kFailed;
  std::string place = std::string(routine) + ": ";
  if (!optionsAreValid) return refuse(Outcome::kBadValue, place + "an argument is not valid");
  for (const Operand& operand : operands) {
    if (!operand.hasValidShape()) {
      return refuse(Outcome::kBadValue,
                    place + "bad size or leading dimension of " + operand.name);
    }
  }
  CUresult error = enqueue(handle->stream, [=] {
    for (const Operand& operand : operands) {
      if (!operand.checkPlace(place)) return;
    }
    openblas_set_num_threads(1);
    if (!isDry()) work();
  });
  return error ? Outcome::kFailed : Outcome::kQueued;
}

inline bool isValid(cublasFillMode_t fill) {
  return fill == CUBLAS_FILL_MODE_LOWER || fill == CUBLAS_FILL_MODE_UPPER;
}

inline const char* letter(cublasFillMode_t fill) {
  return fill == CUBLAS_FILL_MODE_LOWER ? "L" : "U";
}

inline bool isValid(cublasOperation_t operation) {
  return operation == CUBLAS_OP_N || operation == CUBLAS_OP_T;
}

inline const char* letter(cublasOperation_t operation) {
  return operation == CUBLAS_OP_N ? "N" : "T";
}

inline bool isValid(cublasDiagType_t diagonal) {
  return diagonal == CUBLAS_DIAG_UNIT || diagonal == CUBLAS_DIAG_NON_UNIT;
}

inline const char* letter(cublasDiagType_t diagonal) {
  return diagonal == CUBLAS_DIAG_UNIT ? "U" : "N";
}

}  // namespace emulator
