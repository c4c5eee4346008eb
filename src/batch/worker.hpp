#pragma once

#include <nwbstim/batch.hpp>

#include "io/process.hpp"

namespace nwbstim {

/// A process that runs a task on one file, with limits on its memory and on how long it may hang.
class Worker {
 public:
  Worker(const std::filesystem::path& path, const BatchTask& task, const BatchOptions& options);

  /// To wait for.
  io::WorkerProcess& process() { return process_; }
  /// After the process has ended.
  BatchResult finish();

 private:
  std::filesystem::path path_;
  std::chrono::milliseconds patience_;
  io::WorkerProcess process_;
};

}  // namespace nwbstim
