// The process that holds Ceres and a pose graph. It speaks the protocol of worker.py, and takes the
// solver, the workload's folder, the threads and the objective at which to stop.
#include <ceres/ceres.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

namespace {

template <class T>
std::vector<T> readNpy(const std::string& folder, const std::string& name) {
  std::ifstream file(folder + "/" + name + ".npy", std::ios::binary);
  std::uint16_t headerBytes = 0;
  file.ignore(8).read(reinterpret_cast<char*>(&headerBytes), 2).ignore(headerBytes);
  std::vector<T> values;
  for (T value; file.read(reinterpret_cast<char*>(&value), sizeof value);) values.push_back(value);
  return values;
}

// One measurement of pose j from pose i. A pose is x, y and an angle.
struct Measurement {
  double dx, dy, turn;

  template <class T>
  bool operator()(const T* i, const T* j, T* residuals) const {
    T u = j[0] - i[0], v = j[1] - i[1], w = j[2] - i[2] - turn, c = cos(i[2]), s = sin(i[2]);
    residuals[0] = std::sqrt(50.0) * (c * u + s * v - dx);
    residuals[1] = std::sqrt(50.0) * (c * v - s * u - dy);
    residuals[2] = 10.0 * atan2(sin(w), cos(w));
    return true;
  }
};

struct StopAt : ceres::IterationCallback {
  double enough;

  explicit StopAt(double objective) : enough(objective) {}

  ceres::CallbackReturnType operator()(const ceres::IterationSummary& iteration) override {
    return iteration.cost <= enough ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
  }
};

ceres::Solver::Options optionsFor(const std::string& solver, int threads) {
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.sparse_linear_algebra_library_type =
      solver == "SuiteSparse" ? ceres::SUITE_SPARSE : ceres::EIGEN_SPARSE;
  // So wide a trust region leaves the steps of Gauss-Newton, which need the fewest iterations here.
  options.initial_trust_region_radius = 1e16;
  options.function_tolerance = options.gradient_tolerance = options.parameter_tolerance = 0;
  options.max_num_iterations = 1000;
  options.num_threads = threads;
  options.logging_type = ceres::SILENT;
  return options;
}

}  // namespace

int main(int, char** arguments) {
  std::string folder = arguments[2];
  auto i = readNpy<std::int32_t>(folder, "i"), j = readNpy<std::int32_t>(folder, "j");
  auto dx = readNpy<double>(folder, "dx"), dy = readNpy<double>(folder, "dy");
  auto turn = readNpy<double>(folder, "turn"), start = readNpy<double>(folder, "start");
  std::vector<double> poses(3 + start.size());
  ceres::Problem problem;
  for (std::size_t k = 0; k < i.size(); k++) {
    auto* cost = new ceres::AutoDiffCostFunction<Measurement, 3, 3, 3>(
        new Measurement{dx[k], dy[k], turn[k]});
    problem.AddResidualBlock(cost, nullptr, &poses[3 * i[k]], &poses[3 * j[k]]);
  }
  problem.SetParameterBlockConstant(poses.data());
  StopAt stop(std::stod(arguments[4]));
  ceres::Solver::Options options = optionsFor(arguments[1], std::stoi(arguments[3]));
  options.callbacks.push_back(&stop);

  const std::string key = "\"output\": \"";
  for (std::string request; std::getline(std::cin, request);) {
    std::size_t at = request.find(key);
    if (at == std::string::npos) {
      std::cout << "{}" << std::endl;
      continue;
    }
    std::copy(start.begin(), start.end(), poses.begin() + 3);
    ceres::Solver::Summary summary;
    auto began = std::chrono::steady_clock::now();
    ceres::Solve(options, &problem, &summary);
    std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
    at += key.size();
    std::ofstream(request.substr(at, request.rfind('"') - at), std::ios::binary)
        .write(reinterpret_cast<const char*>(&poses[3]), start.size() * sizeof(double));
    std::cout << "{\"seconds\": " << seconds.count() << "}" << std::endl;
  }
}
