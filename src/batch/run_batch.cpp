#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <map>

#include "batch/worker.hpp"

namespace nwbstim {
namespace {

/// Each worker takes a file descriptor, of which a process may have as few as 256.
constexpr long most_workers = 200;
/// Results that may wait in memory for a slow file before them.
constexpr std::size_t most_waiting = 4096;

/// By the place of their file in the batch.
using WorkerProcesses = std::map<std::size_t, Worker>;
using Results = std::map<std::size_t, BatchResult>;

/// Waits until a worker has something to say, and retires those that have ended.
void collect(WorkerProcesses& workers, Results& results) {
  std::vector<pollfd> pipes;
  for (const auto& [index, worker] : workers) {
    pipes.push_back({worker.descriptor(), POLLIN, 0});
  }
  poll(pipes.data(), pipes.size(), -1);
  auto next = workers.begin();
  for (const pollfd& pipe : pipes) {
    const auto current = next++;
    if (pipe.revents != 0 && !current->second.receive()) {
      results[current->first] = current->second.finish();
      workers.erase(current);
    }
  }
}

}  // namespace

void run_batch(const std::vector<std::filesystem::path>& files, const BatchOptions& options,
               const BatchTask& task, const std::function<void(const BatchResult&)>& deliver) {
  const long wanted = options.jobs == 0 ? sysconf(_SC_NPROCESSORS_ONLN) : long{options.jobs};
  const auto jobs = static_cast<std::size_t>(std::clamp(wanted, 1L, most_workers));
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
