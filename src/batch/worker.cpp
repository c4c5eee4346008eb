#include "batch/worker.hpp"

#include <fmt/format.h>

#include <atomic>
#include <nwbstim/error.hpp>
#include <nwbstim/url.hpp>
#include <utility>

#include "hdf5/hdf5.hpp"

namespace nwbstim {
namespace {

/// The exit status of a worker says what it has sent.
enum WorkerStatus { sent_output = 0, sent_error = 101, gave_up = 102 };

/// The size of a remote file is not known before the task opens it, so it counts as this large.
constexpr std::uint64_t assumed_remote_size = std::uint64_t{1} << 30;

/// Patience runs out over several ticks, so that a process that was suspended has not hung.
constexpr int ticks_of_patience = 10;

std::atomic<bool> task_computes = false;

void on_tick() {
  static std::atomic<unsigned> calls_before = 0;
  static std::atomic<int> idle_ticks = 0;
  if (const unsigned calls = h5::call_count();
      calls_before.exchange(calls) != calls || (task_computes && !h5::is_in_call())) {
    idle_ticks = 0;
  } else if (++idle_ticks >= ticks_of_patience) {
    io::exit_at_once(gave_up);
  }
}

/// A damaged length can have HDF5 allocate and clear many gigabytes. With a limit, that fails at
/// once as any other damage does.
std::optional<std::uint64_t> memory_for(const std::filesystem::path& path) {
  std::error_code error;
  const std::uint64_t file_size =
      is_url(path) ? assumed_remote_size : std::filesystem::file_size(path, error);
  return error ? std::nullopt : std::optional((std::uint64_t{1} << 30) + 4 * file_size);
}

io::Ending run_task(const std::filesystem::path& path, const BatchTask& task,
                    const BatchOptions& options) {
  task_computes = options.computes;
  io::call_every(std::chrono::microseconds(options.patience) / ticks_of_patience, on_tick);
  io::Ending ending{.status = sent_error};
  try {
    ending.text = task(path);
    ending.status = sent_output;
  } catch (const std::bad_alloc&) {
    ending.text = "reading it needs more memory than there is; it is probably damaged";
  } catch (const std::exception& error) {
    ending.text = error.what();
  }
  io::call_every({}, on_tick);
  return ending;
}

}  // namespace

Worker::Worker(const std::filesystem::path& path, const BatchTask& task,
               const BatchOptions& options) try
    : path_(path),
      patience_(options.patience),
      process_(path, memory_for(path),
               [&](const std::filesystem::path& file) { return run_task(file, task, options); }) {
} catch (const std::system_error& error) {
  throw Error("cannot start a worker process: " + error.code().message());
}

BatchResult Worker::finish() {
  auto [status, text, crash] = process_.finish();
  if (status == sent_output) {
    return {.path = path_, .output = std::move(text)};
  }
  std::string reason = std::move(text);
  if (status == gave_up) {
    reason = fmt::format("reading it made no progress for {:g} s; it is probably damaged",
                         std::chrono::duration<double>(patience_).count());
  } else if (status != sent_error) {
    reason = fmt::format("reading it crashed ({}); it is probably damaged",
                         crash.empty() ? fmt::format("exit status {}", status) : crash);
  }
  const std::string name = path_.string() + ":";
  return {.path = path_, .failure = reason.starts_with(name) ? reason : name + " " + reason};
}

}  // namespace nwbstim
