// Stands in for cuSOLVER's dense routines.
#include <climits>
#include <cstring>

#include "libraries.h"

using namespace emulator;

struct cusolverDnContext : LibraryHandle {};
struct cusolverDnParams {};

extern "C" {
void spotrf_(const char*, const int*, float*, const int*, int*);
void dpotrf_(const char*, const int*, double*, const int*, int*);
void spotrs_(const char*, const int*, const int*, const void*, const int*, void*, const int*, int*,
             size_t);
void dpotrs_(const char*, const int*, const int*, const void*, const int*, void*, const int*, int*,
             size_t);
void dgeqrf_(const int*, const int*, double*, const int*, double*, double*, const int*, int*);
}

namespace {

constexpr const char* kHandles = "cusolverHandles";
constexpr const char* kParameters = "cusolverParameters";
constexpr int kNotANumber = 0xff;

cusolverStatus_t run(const char* routine, cusolverDnHandle_t handle, bool optionsAreValid,
                     std::vector<Operand> operands, std::function<void()> work) {
  constexpr cusolverStatus_t kStatuses[] = {
      CUSOLVER_STATUS_SUCCESS, CUSOLVER_STATUS_NOT_INITIALIZED, CUSOLVER_STATUS_INVALID_VALUE,
      CUSOLVER_STATUS_EXECUTION_FAILED};
  return kStatuses[int(submit(routine, kHandles, handle, optionsAreValid, operands, work))];
}

int workspaceLength(int n) { return 32 + 8 * n; }

bool fits32Bits(int64_t columns, int64_t lda) { return columns * lda <= INT_MAX; }

template <class T>
Operand array(const char* name, const T* data, int length) {
  return {name, data, 1, length, 1, sizeof(T)};
}

template <class T>
cusolverStatus_t giveWorkspace(const char* routine, cusolverDnHandle_t handle, bool optionsAreValid,
                               int m, int n, T* a, int lda, int* length) {
  *length = workspaceLength(n);
  return run(routine, handle, optionsAreValid, {{"A", a, m, n, lda, sizeof(T)}}, [] {});
}

// A caller may rely on nothing outside the triangle that it named.
template <class T>
void spoilOtherTriangle(cublasFillMode_t fill, int n, T* a, int64_t lda) {
  for (int column = 0; column < n; column++) {
    int from = fill == CUBLAS_FILL_MODE_LOWER ? 0 : column + 1;
    int to = fill == CUBLAS_FILL_MODE_LOWER ? column : n;
    memset(a + column * lda + from, kNotANumber, (to - from) * sizeof(T));
  }
}

template <class T, class Routine>
cusolverStatus_t potrf(Routine routine, cusolverDnHandle_t handle, cublasFillMode_t fill, int n,
                       T* a, int lda, T* workspace, int length, int* info) {
  return run("cusolverPotrf", handle,
             isValid(fill) && length >= workspaceLength(n) && fits32Bits(n, lda),
             {{"A", a, n, n, lda, sizeof(T)}, array("the workspace", workspace, length),
              array("info", info, 1)},
             [=] {
               memset(workspace, kNotANumber, length * sizeof(T));
               routine(letter(fill), &n, a, &lda, info);
               spoilOtherTriangle(fill, n, a, lda);
             });
}

// The matrices of a batch are named by addresses in device memory, and so are checked as it runs.
template <class T, class Routine>
cusolverStatus_t potrfBatched(Routine routine, cusolverDnHandle_t handle, cublasFillMode_t fill, int n,
                              T* a[], int lda, int* infos, int count) {
  return run("cusolverPotrfBatched", handle, isValid(fill) && lda >= n && count > 0,
             {array("Aarray", a, count), array("infoArray", infos, count)}, [=] {
               for (int i = 0; i < count; i++) {
                 if (!Operand{"A", a[i], n, n, lda, sizeof(T)}.checkPlace("potrfBatched: ")) return;
                 routine(letter(fill), &n, a[i], &lda, infos + i);
                 spoilOtherTriangle(fill, n, a[i], lda);
                 // The real routine is reported to do this to some large blocks, with no error.
                 if (value("batchedNaN") && n >= value("batchedNaN") && i == count - 1) {
                   memset(a[i] + (n - 1L) * lda + n - 1, kNotANumber, sizeof(T));
                 }
               }
             });
}

// cuSOLVER takes only one right-hand side for each matrix.
template <class T, class Routine>
cusolverStatus_t potrsBatched(Routine routine, cusolverDnHandle_t handle, cublasFillMode_t fill, int n,
                              int sides, T* a[], int lda, T* b[], int ldb, int* info, int count) {
  return run("cusolverPotrsBatched", handle,
             isValid(fill) && sides == 1 && lda >= n && ldb >= n && count > 0,
             {array("Aarray", a, count), array("Barray", b, count), array("info", info, 1)}, [=] {
               for (int i = 0; i < count; i++) {
                 if (!Operand{"A", a[i], n, n, lda, sizeof(T)}.checkPlace("potrsBatched: ") ||
                     !array("B", b[i], n).checkPlace("potrsBatched: ")) {
                   return;
                 }
                 routine(letter(fill), &n, &sides, a[i], &lda, b[i], &ldb, info, 1);
               }
             });
}

}  // namespace

#define CHOLESKY(T, Prefix, prefix)                                                                \
  cusolverStatus_t cusolverDn##Prefix##potrf_bufferSize(                                           \
      cusolverDnHandle_t handle, cublasFillMode_t fill, int n, T* a, int lda, int* length) {       \
    return giveWorkspace("cusolverPotrf_bufferSize", handle, isValid(fill), n, n, a, lda, length); \
  }                                                                                                \
  cusolverStatus_t cusolverDn##Prefix##potrf(cusolverDnHandle_t handle, cublasFillMode_t fill,     \
                                             int n, T* a, int lda, T* workspace, int length,       \
                                             int* info) {                                          \
    return potrf(prefix##potrf_, handle, fill, n, a, lda, workspace, length, info);                \
  }                                                                                                \
  cusolverStatus_t cusolverDn##Prefix##potrfBatched(cusolverDnHandle_t handle,                     \
                                                    cublasFillMode_t fill, int n, T* a[], int lda, \
                                                    int* infos, int count) {                       \
    return potrfBatched(prefix##potrf_, handle, fill, n, a, lda, infos, count);                    \
  }                                                                                                \
  cusolverStatus_t cusolverDn##Prefix##potrsBatched(                                               \
      cusolverDnHandle_t handle, cublasFillMode_t fill, int n, int sides, T* a[], int lda, T* b[], \
      int ldb, int* info, int count) {                                                             \
    return potrsBatched(prefix##potrs_, handle, fill, n, sides, a, lda, b, ldb, info, count);      \
  }

extern "C" {

CHOLESKY(float, S, s)
CHOLESKY(double, D, d)

cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t* handle) {
  Call call("cusolverDnCreate");
  if (call.obstacle()) return CUSOLVER_STATUS_ALLOC_FAILED;
  adopt(kHandles, *handle = new cusolverDnContext);
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle) {
  Call call("cusolverDnDestroy");
  if (!disown(kHandles, handle)) return CUSOLVER_STATUS_NOT_INITIALIZED;
  delete handle;
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t stream) {
  Call call("cusolverDnSetStream");
  if (!isLive(kHandles, handle)) return CUSOLVER_STATUS_NOT_INITIALIZED;
  handle->stream = stream;
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnCreateParams(cusolverDnParams_t* parameters) {
  Call call("cusolverDnCreateParams");
  if (call.injectedFailure()) return CUSOLVER_STATUS_ALLOC_FAILED;
  adopt(kParameters, *parameters = new cusolverDnParams);
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDestroyParams(cusolverDnParams_t parameters) {
  Call call("cusolverDnDestroyParams");
  if (!disown(kParameters, parameters)) return CUSOLVER_STATUS_INVALID_VALUE;
  delete parameters;
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnXpotrs(cusolverDnHandle_t handle, cusolverDnParams_t parameters,
                                  cublasFillMode_t fill, int64_t n, int64_t sides,
                                  cudaDataType type, const void* a, int64_t lda,
                                  cudaDataType sideType, void* b, int64_t ldb, int* info) {
  Call lock("cusolverDnXpotrs");
  bool single = type == CUDA_R_32F;
  size_t size = single ? sizeof(float) : sizeof(double);
  return run("cusolverPotrs", handle,
             isLive(kParameters, parameters) && isValid(fill) && (single || type == CUDA_R_64F) &&
                 sideType == type,
             {{"A", a, n, n, lda, size}, {"B", b, n, sides, ldb, size}, array("info", info, 1)},
             [=, order = int(n), count = int(sides), aPitch = int(lda), bPitch = int(ldb)] {
               (single ? spotrs_ : dpotrs_)(letter(fill), &order, &count, a, &aPitch, b, &bPitch,
                                            info, 1);
             });
}

cusolverStatus_t cusolverDnDgeqrf_bufferSize(cusolverDnHandle_t handle, int m, int n, double* a,
                                             int lda, int* length) {
  return giveWorkspace("cusolverGeqrf_bufferSize", handle, true, m, n, a, lda, length);
}

cusolverStatus_t cusolverDnDgeqrf(cusolverDnHandle_t handle, int m, int n, double* a, int lda,
                                  double* tau, double* workspace, int length, int* info) {
  return run("cusolverGeqrf", handle, length >= workspaceLength(n) && fits32Bits(n, lda),
             {{"A", a, m, n, lda, sizeof(double)}, array("tau", tau, std::min(m, n)),
              array("the workspace", workspace, length), array("info", info, 1)},
             [=] { dgeqrf_(&m, &n, a, &lda, tau, workspace, &length, info); });
}

}  // extern "C"
