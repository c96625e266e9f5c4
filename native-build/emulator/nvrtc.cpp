// Stands in for NVRTC: hands the source to compile-kernels, which lies beside the emulated driver.
#include <dlfcn.h>

#include <algorithm>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <vector>

#include "device.h"

using namespace emulator;

struct _nvrtcProgram {
  std::map<std::string, std::string> files;
  std::string log, cubin, ptx;
};

namespace {

// The real path of the library that holds an address.
std::string libraryOf(void* address) {
  Dl_info library;
  dladdr(address, &library);
  char path[PATH_MAX];
  return realpath(library.dli_fname, path) ? path : library.dli_fname;
}

// This code is linked under the names of both versions, and poses as the one that it was loaded by.
bool isVersion13() { return libraryOf(reinterpret_cast<void*>(libraryOf)).back() == '3'; }

// In the driver's form: 13000 is 13.0.
long version() { return value("compiler") ? value("compiler") : isVersion13() ? 13000 : 12090; }

std::vector<int> architectures() {
  if (isVersion13()) return {75, 80, 86, 87, 88, 89, 90, 100, 103, 110, 120, 121};
  return {70, 72, 75, 80, 86, 87, 89, 90, 100, 101, 120};
}

std::string quoted(const std::string& word) {
  std::string result = "'";
  for (char c : word) result += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return result + "'";
}

// Runs a shell command, and returns whether it succeeded.
bool run(const std::string& command, std::string& output) {
  FILE* pipe = popen((command + " 2>&1").c_str(), "r");
  if (!pipe) return false;
  for (int c; (c = fgetc(pipe)) != EOF;) output += char(c);
  if (!output.empty() && output.back() == '\n') output.pop_back();
  return pclose(pipe) == 0;
}

bool write(const std::string& path, const std::string& text) {
  FILE* file = fopen(path.c_str(), "w");
  if (!file) return false;
  bool whole = fwrite(text.data(), 1, text.size(), file) == text.size();
  return fclose(file) == 0 && whole;
}

// Builds the program, leaving in `output` the library's path or the compiler's complaints.
bool build(const _nvrtcProgram& program, const std::string& macros, std::string& output) {
  std::string home = libraryOf(reinterpret_cast<void*>(complain));
  home.erase(home.rfind('/'));
  std::string directory = home + "/kernels/source-XXXXXX";
  if (!mkdtemp(directory.data())) return false;
  bool built = true;
  for (const auto& [name, text] : program.files) built &= write(directory + "/" + name, text);
  built = built && run(quoted(home + "/compile-kernels") + " " + quoted(directory) + macros, output);
  std::string ignored;
  run("rm -r " + quoted(directory), ignored);
  return built;
}

nvrtcResult giveSize(const std::string& text, size_t* size) {
  *size = text.size() + 1;
  return NVRTC_SUCCESS;
}

nvrtcResult giveText(const std::string& text, char* destination) {
  memcpy(destination, text.c_str(), text.size() + 1);
  return NVRTC_SUCCESS;
}

}  // namespace

extern "C" {

nvrtcResult nvrtcVersion(int* major, int* minor) {
  Call call("nvrtcVersion");
  *major = version() / 1000;
  *minor = version() % 1000 / 10;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetNumSupportedArchs(int* count) {
  *count = architectures().size();
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetSupportedArchs(int* result) {
  for (int architecture : architectures()) *result++ = architecture;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcCreateProgram(nvrtcProgram* program, const char* source, const char*,
                               int headerCount, const char* const* headers,
                               const char* const* headerNames) {
  Call call("nvrtcCreateProgram");
  *program = new _nvrtcProgram;
  (*program)->files["program.cu"] = source;
  for (int i = 0; i < headerCount; i++) (*program)->files[headerNames[i]] = headers[i];
  value("live.programs")++;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcDestroyProgram(nvrtcProgram* program) {
  Call call("nvrtcDestroyProgram");
  if (!program || !*program) return NVRTC_ERROR_INVALID_PROGRAM;
  delete *program;
  *program = nullptr;
  value("live.programs")--;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcCompileProgram(nvrtcProgram program, int optionCount, const char* const* options) {
  Call call("nvrtcCompileProgram");
  if (call.injectedFailure()) return NVRTC_ERROR_COMPILATION;
  int real = 0, portable = 0;
  std::string macros;
  for (int i = 0; i < optionCount; i++) {
    if (strncmp(options[i], "-D", 2) == 0) {
      macros += " " + quoted(options[i]);
    } else if (!sscanf(options[i], "--gpu-architecture=sm_%d", &real) &&
               !sscanf(options[i], "--gpu-architecture=compute_%d", &portable) &&
               strcmp(options[i], "--std=c++17") != 0) {
      program->log = std::string("option not emulated: ") + options[i];
      return NVRTC_ERROR_INVALID_OPTION;
    }
  }
  std::vector<int> known = architectures();
  if (!std::count(known.begin(), known.end(), real + portable)) {
    program->log = "invalid value for --gpu-architecture";
    return NVRTC_ERROR_INVALID_OPTION;
  }
  std::string output;
  if (!build(*program, macros, output)) {
    program->log = output;
    return NVRTC_ERROR_COMPILATION;
  }
  std::string library = std::to_string(version()) + " " + output.substr(output.rfind('\n') + 1);
  // PTX runs on any later device, which the driver's stand-in reads from a negative number.
  program->ptx = "emulated " + std::to_string(-real - portable) + " " + library;
  if (real) program->cubin = "emulated " + std::to_string(real) + " " + library;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetProgramLogSize(nvrtcProgram program, size_t* size) {
  return giveSize(program->log, size);
}
nvrtcResult nvrtcGetProgramLog(nvrtcProgram program, char* log) {
  return giveText(program->log, log);
}
nvrtcResult nvrtcGetCUBINSize(nvrtcProgram program, size_t* size) {
  return giveSize(program->cubin, size);
}
nvrtcResult nvrtcGetCUBIN(nvrtcProgram program, char* cubin) {
  return giveText(program->cubin, cubin);
}
nvrtcResult nvrtcGetPTXSize(nvrtcProgram program, size_t* size) {
  return giveSize(program->ptx, size);
}
nvrtcResult nvrtcGetPTX(nvrtcProgram program, char* ptx) { return giveText(program->ptx, ptx); }

}  // extern "C"
