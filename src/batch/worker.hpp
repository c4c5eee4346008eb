#pragma once

#include <sys/types.h>

#include <nwbstim/batch.hpp>

namespace nwbstim {

/// A forked process that runs a task on one file, and sends the result through a pipe.
class Worker {
 public:
  Worker(const std::filesystem::path& path, const BatchTask& task, const BatchOptions& options);
  /// Ends the process if it is still at work.
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  /// To wait on, before `receive`.
  [[nodiscard]] int descriptor() const { return pipe_; }
  /// Takes what has arrived. False once the process has ended.
  bool receive();
  /// After the process has ended.
  BatchResult finish();

 private:
  std::filesystem::path path_;
  std::chrono::milliseconds patience_;
  pid_t process_ = -1;
  int pipe_ = -1;
  std::string received_;
};

}  // namespace nwbstim
