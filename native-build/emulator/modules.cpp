// Modules and launches. An image is the text "emulated ARCHITECTURE CUDA-VERSION PATH-OF-A-LIBRARY".
#include <dlfcn.h>

#include <climits>
#include <cstdio>
#include <cstdlib>
#include <map>

#include "grid.h"

using namespace emulator;

struct CUfunc_st {
  CUmodule module;
  std::string name;
  KernelDescription kernel;
  Range image;
};

struct CUmod_st {
  void* library;
  std::map<std::string, CUfunc_st> functions;
};

namespace {

bool isWithin(Extent shape, Extent limit) {
  return shape.x >= 1 && shape.y >= 1 && shape.z >= 1 && shape.x <= limit.x && shape.y <= limit.y &&
         shape.z <= limit.z;
}

CUresult checkLimits(const Launch& launch) {
  std::string place = "launch of " + launch.name + ": ";
  if (!isWithin(launch.grid, {INT_MAX, 65535, 65535})) {
    return refuse(CUDA_ERROR_INVALID_VALUE, place + "the grid is empty or too large");
  }
  if (!isWithin(launch.block, {1024, 1024, 64}) ||
      launch.block.x * launch.block.y * launch.block.z > launch.kernel.mostThreads) {
    return refuse(CUDA_ERROR_INVALID_VALUE, place + "the block is empty or too large");
  }
  if (launch.dynamicSharedBytes > kMostSharedBytes) {
    return refuse(CUDA_ERROR_INVALID_VALUE, place + "more than 48 KiB of shared memory");
  }
  if (launch.arguments.size() != launch.kernel.argumentBytes) {
    return refuse(CUDA_ERROR_INVALID_VALUE,
                  place + std::to_string(launch.arguments.size()) + " bytes of arguments, not " +
                      std::to_string(launch.kernel.argumentBytes));
  }
  return CUDA_SUCCESS;
}

std::vector<char> packedArguments(void** extra) {
  const char* buffer = nullptr;
  size_t bytes = 0;
  for (; extra && extra[0] != CU_LAUNCH_PARAM_END; extra += 2) {
    if (extra[0] == CU_LAUNCH_PARAM_BUFFER_POINTER) buffer = static_cast<char*>(extra[1]);
    if (extra[0] == CU_LAUNCH_PARAM_BUFFER_SIZE) bytes = *static_cast<size_t*>(extra[1]);
  }
  return buffer ? std::vector<char>(buffer, buffer + bytes) : std::vector<char>();
}

}  // namespace

extern "C" {

CUresult cuModuleLoadData(CUmodule* module, const void* image) {
  Call call("cuModuleLoadData");
  if (CUresult error = call.obstacle(CUDA_ERROR_OUT_OF_MEMORY)) return error;
  long architecture, version;
  char path[4096];
  const char* text = static_cast<const char*>(image);
  if (sscanf(text, "emulated %ld %ld %4095[^\n]", &architecture, &version, path) != 3) {
    return CUDA_ERROR_INVALID_IMAGE;
  }
  // A driver reads no PTX that is newer than it is, but any cubin of its own major version.
  if (architecture < 0 && version > value("driver")) return CUDA_ERROR_UNSUPPORTED_PTX_VERSION;
  if (version / 1000 > value("driver") / 1000) return CUDA_ERROR_INVALID_IMAGE;
  // A cubin runs on later minor versions of its own major version; PTX (negative) on all later ones.
  long capability = value("capability");
  if (labs(architecture) > capability || (architecture > 0 && architecture / 10 != capability / 10)) {
    return CUDA_ERROR_NO_BINARY_FOR_GPU;
  }
  void* library = dlopen(path, RTLD_NOW | RTLD_NODELETE);
  if (!library) return refuse(CUDA_ERROR_INVALID_IMAGE, dlerror());
  adopt("modules", *module = new CUmod_st{library, {}});
  return CUDA_SUCCESS;
}

CUresult cuModuleUnload(CUmodule module) {
  Call call("cuModuleUnload");
  if (!disown("modules", module)) return CUDA_ERROR_INVALID_HANDLE;
  for (auto& [name, function] : module->functions) disown("functions", &function);
  dlclose(module->library);
  delete module;
  return stickyError();
}

CUresult cuModuleGetFunction(CUfunction* function, CUmodule module, const char* name) {
  Call call("cuModuleGetFunction");
  if (CUresult error = call.obstacle()) return error;
  if (!isLive("modules", module)) return CUDA_ERROR_INVALID_HANDLE;
  void* describe = dlsym(module->library, (std::string("describe_") + name).c_str());
  if (!describe) return CUDA_ERROR_NOT_FOUND;
  KernelDescription kernel = reinterpret_cast<KernelDescription (*)()>(describe)();
  Dl_info library;
  dladdr(describe, &library);
  Range image = {reinterpret_cast<uintptr_t>(library.dli_fbase),
                 reinterpret_cast<uintptr_t>(kernel.sharedBegin)};
  auto [entry, isNew] = module->functions.try_emplace(name, CUfunc_st{module, name, kernel, image});
  *function = &entry->second;
  if (isNew) adopt("functions", *function);
  return CUDA_SUCCESS;
}

// Only packed arguments are accepted, because only their size can be checked.
CUresult cuLaunchKernel(CUfunction function, unsigned gridX, unsigned gridY, unsigned gridZ,
                        unsigned blockX, unsigned blockY, unsigned blockZ, unsigned sharedBytes,
                        CUstream stream, void** separateArguments, void** extra) {
  Call call("cuLaunchKernel");
  if (CUresult error = call.obstacle(CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES)) return error;
  if (!isLive("functions", function)) return CUDA_ERROR_INVALID_HANDLE;
  if (separateArguments) {
    return refuse(CUDA_ERROR_INVALID_VALUE, "cuLaunchKernel: pack the arguments into `extra`");
  }
  Launch launch = {function->name,           function->kernel, function->image,
                   {gridX, gridY, gridZ},    {blockX, blockY, blockZ}, sharedBytes,
                   packedArguments(extra)};
  if (CUresult error = checkLimits(launch)) return error;
  long blocks = long{gridX} * gridY * gridZ;
  value("launches." + launch.name)++;
  value("narrow." + launch.name) += blocks < value("multiprocessors");
  if (isDry() || value("skip." + launch.name)) return CUDA_SUCCESS;
  return enqueue(stream, [launch, module = function->module] {
    if (isLive("modules", module)) {
      runGrid(launch);
    } else {
      fault(CUDA_ERROR_LAUNCH_FAILED, "kernel " + launch.name + " was unloaded before it ran");
    }
  });
}

}  // extern "C"
