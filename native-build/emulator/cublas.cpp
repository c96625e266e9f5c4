// Stands in for cuBLAS, in its default pointer mode: scalars are read from the host at the call.
#include <cstring>

#include "libraries.h"

using namespace emulator;

struct cublasContext : LibraryHandle {
  cublasMath_t math = CUBLAS_DEFAULT_MATH;
};

#define FORTRAN_ROUTINES(T, prefix)                                                              \
  void prefix##gemm_(const char*, const char*, const int*, const int*, const int*, const T*,     \
                     const T*, const int*, const T*, const int*, const T*, T*, const int*);      \
  void prefix##syrk_(const char*, const char*, const int*, const int*, const T*, const T*,       \
                     const int*, const T*, T*, const int*);                                      \
  void prefix##trsm_(const char*, const char*, const char*, const char*, const int*, const int*, \
                     const T*, const T*, const int*, T*, const int*);                            \
  void prefix##symv_(const char*, const int*, const T*, const T*, const int*, const T*,          \
                     const int*, const T*, T*, const int*);                                      \
  void prefix##trmv_(const char*, const char*, const char*, const int*, const T*, const int*, T*, \
                     const int*);

extern "C" {
FORTRAN_ROUTINES(float, s)
FORTRAN_ROUTINES(double, d)
}

namespace {

constexpr const char* kHandles = "cublasHandles";

cublasStatus_t run(const char* routine, cublasHandle_t handle, bool optionsAreValid,
                   std::vector<Operand> operands, std::function<void()> work) {
  constexpr cublasStatus_t kStatuses[] = {CUBLAS_STATUS_SUCCESS, CUBLAS_STATUS_NOT_INITIALIZED,
                                          CUBLAS_STATUS_INVALID_VALUE,
                                          CUBLAS_STATUS_EXECUTION_FAILED};
  return kStatuses[int(submit(routine, kHandles, handle, optionsAreValid, operands, work))];
}

bool miscalculates() {
  return value("miscalculate") && (value("failing") == kNoDevice || value("failing") == activeDevice());
}

bool isOnHost(const void* scalar) {
  return scalar && !inDeviceSpace(reinterpret_cast<uintptr_t>(scalar));
}

template <class T>
Operand vector(const char* name, const T* data, int length, int increment) {
  return {name, data, 1, length, std::abs(increment), sizeof(T)};
}

// The setting "tf32" stands for NVIDIA_TF32_OVERRIDE=1, which only the pedantic mode withstands.
template <class T>
bool usesTf32(cublasHandle_t handle, long flops) {
  bool uses = sizeof(T) == sizeof(float) && value("capability") >= 80 && isLive(kHandles, handle) &&
              (handle->math == CUBLAS_TF32_TENSOR_OP_MATH ||
               (handle->math == CUBLAS_DEFAULT_MATH && value("tf32")));
  if (uses) value("flops.tf32") += flops;
  return uses;
}

// A factor of a product as the multiplier sees it. TF32 keeps ten bits of a float32's fraction.
template <class T>
class Factor {
 public:
  Factor(const T* data, int rows, int columns, int leadingDimension, bool tf32) : data_(data) {
    if (!tf32 || rows == 0 || columns == 0) return;
    rounded_.assign(data, data + (columns - 1L) * leadingDimension + rows);
    for (T& entry : rounded_) {
      uint32_t bits;
      memcpy(&bits, &entry, sizeof bits);
      if (entry == entry) bits = (bits + 0x1000) & ~0x1fffu;
      memcpy(&entry, &bits, sizeof bits);
    }
    data_ = rounded_.data();
  }

  operator const T*() const { return data_; }

 private:
  const T* data_;
  std::vector<T> rounded_;
};

// The results of a batch may not overlap, since a real device works on them all at once.
template <class T, class Routine>
cublasStatus_t gemm(Routine routine, cublasHandle_t handle, cublasOperation_t onA,
                    cublasOperation_t onB, int m, int n, int k, const T* alpha, const T* a, int lda,
                    long long strideA, const T* b, int ldb, long long strideB, const T* beta, T* c,
                    int ldc, long long strideC, int count) {
  bool valid = isValid(onA) && isValid(onB) && isOnHost(alpha) && isOnHost(beta) && count > 0 &&
               (count == 1 || strideC >= (n - 1LL) * ldc + m);
  bool plainA = onA == CUBLAS_OP_N, plainB = onB == CUBLAS_OP_N;
  Call lock("cublasGemmStridedBatched");
  countProduct("gemm", 2L * m * n * k * count, tilesAlong(m) * tilesAlong(n) * count);
  if (sizeof(T) == sizeof(float)) value("flops.gemm32") += 2L * m * n * k * count;
  bool tf32 = usesTf32<T>(handle, 2L * m * n * k * count);
  return run("cublasGemm", handle, valid,
             {{"A", a, plainA ? m : k, plainA ? k : m, lda, sizeof(T), strideA * (count - 1)},
              {"B", b, plainB ? k : n, plainB ? n : k, ldb, sizeof(T), strideB * (count - 1)},
              {"C", c, m, n, ldc, sizeof(T), strideC * (count - 1)}},
             [=, alpha = valid ? *alpha : 0, beta = valid ? *beta : 0]() mutable {
               if (miscalculates()) alpha *= 1.01;
               for (int i = 0; i < count; i++) {
                 Factor<T> left(a + i * strideA, plainA ? m : k, plainA ? k : m, lda, tf32);
                 Factor<T> right(b + i * strideB, plainB ? k : n, plainB ? n : k, ldb, tf32);
                 routine(letter(onA), letter(onB), &m, &n, &k, &alpha, left, &lda, right, &ldb,
                         &beta, c + i * strideC, &ldc);
               }
             });
}

template <class T, class Routine>
cublasStatus_t syrk(Routine routine, cublasHandle_t handle, cublasFillMode_t fill,
                    cublasOperation_t operation, int n, int k, const T* alpha, const T* a, int lda,
                    const T* beta, T* c, int ldc) {
  bool valid = isValid(fill) && isValid(operation) && isOnHost(alpha) && isOnHost(beta);
  bool plain = operation == CUBLAS_OP_N;
  Call lock("cublasSyrk_v2");
  countProduct("syrk", long{n} * (n + 1) * k, tilesAlong(n) * (tilesAlong(n) + 1) / 2);
  bool tf32 = usesTf32<T>(handle, long{n} * (n + 1) * k);
  return run("cublasSyrk", handle, valid,
             {{"A", a, plain ? n : k, plain ? k : n, lda, sizeof(T)}, {"C", c, n, n, ldc, sizeof(T)}},
             [=, alpha = valid ? *alpha : 0, beta = valid ? *beta : 0]() mutable {
               if (miscalculates()) alpha *= 1.01;
               Factor<T> rows(a, plain ? n : k, plain ? k : n, lda, tf32);
               routine(letter(fill), letter(operation), &n, &k, &alpha, rows, &lda, &beta, c, &ldc);
             });
}

template <class T, class Routine>
cublasStatus_t symv(Routine routine, cublasHandle_t handle, cublasFillMode_t fill, int n,
                    const T* alpha, const T* a, int lda, const T* x, int incx, const T* beta, T* y,
                    int incy) {
  bool valid = isValid(fill) && isOnHost(alpha) && isOnHost(beta) && x != y;
  return run("cublasSymv", handle, valid,
             {{"A", a, n, n, lda, sizeof(T)}, vector("x", x, n, incx), vector("y", y, n, incy)},
             [=, alpha = valid ? *alpha : 0, beta = valid ? *beta : 0] {
               // With beta = 0, y is not read; some OpenBLAS versions would keep its NaNs.
               for (int i = 0; beta == 0 && i < n; i++) y[i * std::abs(incy)] = 0;
               routine(letter(fill), &n, &alpha, a, &lda, x, &incx, &beta, y, &incy);
             });
}

template <class T, class Routine>
cublasStatus_t trmv(Routine routine, cublasHandle_t handle, cublasFillMode_t fill,
                    cublasOperation_t operation, cublasDiagType_t diagonal, int n, const T* a,
                    int lda, T* x, int incx) {
  bool valid = isValid(fill) && isValid(operation) && isValid(diagonal);
  return run("cublasTrmv", handle, valid, {{"A", a, n, n, lda, sizeof(T)}, vector("x", x, n, incx)},
             [=] {
               routine(letter(fill), letter(operation), letter(diagonal), &n, a, &lda, x, &incx);
             });
}

template <class T, class Routine>
cublasStatus_t trsm(Routine routine, cublasHandle_t handle, cublasSideMode_t side,
                    cublasFillMode_t fill, cublasOperation_t operation, cublasDiagType_t diagonal,
                    int m, int n, const T* alpha, const T* a, int lda, T* b, int ldb) {
  bool left = side == CUBLAS_SIDE_LEFT;
  bool valid = (left || side == CUBLAS_SIDE_RIGHT) && isValid(fill) && isValid(operation) &&
               isValid(diagonal) && isOnHost(alpha);
  int order = left ? m : n;
  return run("cublasTrsm", handle, valid,
             {{"A", a, order, order, lda, sizeof(T)}, {"B", b, m, n, ldb, sizeof(T)}},
             [=, alpha = valid ? *alpha : 0] {
               routine(left ? "L" : "R", letter(fill), letter(operation), letter(diagonal), &m, &n,
                       &alpha, a, &lda, b, &ldb);
             });
}

}  // namespace

#define ROUTINES(T, Prefix, prefix)                                                                \
  cublasStatus_t cublas##Prefix##gemmStridedBatched(                                               \
      cublasHandle_t handle, cublasOperation_t onA, cublasOperation_t onB, int m, int n, int k,    \
      const T* alpha, const T* a, int lda, long long strideA, const T* b, int ldb,                 \
      long long strideB, const T* beta, T* c, int ldc, long long strideC, int count) {             \
    return gemm(prefix##gemm_, handle, onA, onB, m, n, k, alpha, a, lda, strideA, b, ldb, strideB, \
                beta, c, ldc, strideC, count);                                                     \
  }                                                                                                \
  cublasStatus_t cublas##Prefix##syrk_v2(cublasHandle_t handle, cublasFillMode_t fill,             \
                                         cublasOperation_t operation, int n, int k,                \
                                         const T* alpha, const T* a, int lda, const T* beta, T* c, \
                                         int ldc) {                                                \
    return syrk(prefix##syrk_, handle, fill, operation, n, k, alpha, a, lda, beta, c, ldc);        \
  }                                                                                                \
  cublasStatus_t cublas##Prefix##trsm_v2(                                                          \
      cublasHandle_t handle, cublasSideMode_t side, cublasFillMode_t fill,                         \
      cublasOperation_t operation, cublasDiagType_t diagonal, int m, int n, const T* alpha,        \
      const T* a, int lda, T* b, int ldb) {                                                        \
    return trsm(prefix##trsm_, handle, side, fill, operation, diagonal, m, n, alpha, a, lda, b,    \
                ldb);                                                                              \
  }                                                                                                \
  cublasStatus_t cublas##Prefix##symv_v2(cublasHandle_t handle, cublasFillMode_t fill, int n,      \
                                         const T* alpha, const T* a, int lda, const T* x,          \
                                         int incx, const T* beta, T* y, int incy) {                \
    return symv(prefix##symv_, handle, fill, n, alpha, a, lda, x, incx, beta, y, incy);            \
  }                                                                                                \
  cublasStatus_t cublas##Prefix##trmv_v2(cublasHandle_t handle, cublasFillMode_t fill,             \
                                         cublasOperation_t operation, cublasDiagType_t diagonal,   \
                                         int n, const T* a, int lda, T* x, int incx) {             \
    return trmv(prefix##trmv_, handle, fill, operation, diagonal, n, a, lda, x, incx);             \
  }

extern "C" {

ROUTINES(float, S, s)
ROUTINES(double, D, d)

cublasStatus_t cublasCreate_v2(cublasHandle_t* handle) {
  Call call("cublasCreate");
  if (call.obstacle()) return CUBLAS_STATUS_ALLOC_FAILED;
  adopt(kHandles, *handle = new cublasContext);
  return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDestroy_v2(cublasHandle_t handle) {
  Call call("cublasDestroy");
  if (!disown(kHandles, handle)) return CUBLAS_STATUS_NOT_INITIALIZED;
  delete handle;
  return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetMathMode(cublasHandle_t handle, cublasMath_t mode) {
  Call call("cublasSetMathMode");
  if (!isLive(kHandles, handle)) return CUBLAS_STATUS_NOT_INITIALIZED;
  if (mode != CUBLAS_DEFAULT_MATH && mode != CUBLAS_PEDANTIC_MATH &&
      mode != CUBLAS_TF32_TENSOR_OP_MATH) {
    return refuse(CUBLAS_STATUS_INVALID_VALUE, "cublasSetMathMode: mode not emulated");
  }
  handle->math = mode;
  return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetStream_v2(cublasHandle_t handle, cudaStream_t stream) {
  Call call("cublasSetStream");
  if (!isLive(kHandles, handle)) return CUBLAS_STATUS_NOT_INITIALIZED;
  handle->stream = stream;
  return CUBLAS_STATUS_SUCCESS;
}

}  // extern "C"
