#include <algorithm>
#include <map>
#include <thread>

#include "batch/worker.hpp"

namespace nwbstim {
namespace {

/// Results that may wait in memory for a slow file before them.
constexpr std::size_t most_waiting = 4096;

/// By the place of their file in the batch.
using WorkerProcesses = std::map<std::size_t, Worker>;
using Results = std::map<std::size_t, BatchResult>;

/// Waits until a worker has ended, and retires it.
void collect(WorkerProcesses& workers, Results& results) {
  std::vector<io::WorkerProcess*> processes;
  for (auto& [index, worker] : workers) {
    processes.push_back(&worker.process());
  }
  const auto ended = std::next(
      workers.begin(), static_cast<std::ptrdiff_t>(io::WorkerProcess::wait_for_one(processes)));
  results[ended->first] = ended->second.finish();
  workers.erase(ended);
}

}  // namespace

void run_batch(const std::vector<std::filesystem::path>& files, const BatchOptions& options,
               const BatchTask& task, const std::function<void(const BatchResult&)>& deliver) {
  const unsigned wanted = options.jobs == 0 ? std::thread::hardware_concurrency() : options.jobs;
  const auto jobs = std::clamp<std::size_t>(wanted, 1, io::WorkerProcess::most_at_once);
  WorkerProcesses workers;
  Results results;
  std::size_t started = 0;
  for (std::size_t due = 0; due < files.size();) {
    for (; started < files.size() && workers.size() < jobs && results.size() < most_waiting;
         ++started) {
      workers.try_emplace(started, files[started], task, options);
    }
    collect(workers, results);
    for (; results.contains(due); results.erase(due++)) {
      deliver(results[due]);
    }
  }
}

}  // namespace nwbstim
