#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

/// This process and its workers. `posix/` and `windows/` implement it.
namespace nwbstim::io {

/// How a worker has ended.
struct Ending {
  int status = -1;      ///< that it exited with, or -1 if it crashed
  std::string text{};   ///< what it has sent
  std::string crash{};  ///< the system's name for the crash
};

/// A process that works on one file and sends back a text. It may crash without harm to this one.
class WorkerProcess {
 public:
  /// Runs in the worker, which then sends the text and exits with the status, from 0 to 125.
  using Work = std::function<Ending(const std::filesystem::path& file)>;

  /// The exit status of a worker that could not send its text.
  static constexpr int could_not_send = 103;
  /// The most workers that can be waited for together.
  static const std::size_t most_at_once;

  /// The work may allocate `memory` bytes. Throws std::system_error. On Windows, the worker is this
  /// program started again, which does the work when it comes to this constructor.
  WorkerProcess(const std::filesystem::path& file, std::optional<std::uint64_t> memory,
                const Work& work);
  /// Ends the process if it is still at work.
  ~WorkerProcess();

  /// Waits until one of the workers has ended, and returns its place among them.
  static std::size_t wait_for_one(std::span<WorkerProcess* const> workers);
  /// After `wait_for_one` has named this one.
  Ending finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// In a worker that is this program started again, the file that it is to work on.
std::optional<std::filesystem::path> file_of_worker();

/// Calls `tick` at intervals, whatever the process is doing. It must be safe in a signal handler.
/// A period of zero stops the calls.
void call_every(std::chrono::microseconds period, void (*tick)());

/// Has `on_stop` called before the process ends because it is told to, as by Ctrl-C, and `on_crash`
/// when it crashes. Both must be safe in a signal handler, and `on_crash` must end the process.
void call_before_ending(void (*on_stop)(), void (*on_crash)());

/// Writes to the standard error stream without a buffer. It is safe in a signal handler.
void write_error_at_once(std::string_view bytes);

/// Runs no destructor and no exit handler, and writes out no buffer.
[[noreturn]] void exit_at_once(int status);

/// From now on, the program ends after its own exit handlers, and without those of shared
/// libraries. Only glibc allows that; elsewhere, this does nothing.
void skip_library_cleanup_at_exit();

/// It differs in a forked process.
std::int64_t process_id();

/// From the system, so that forked processes do not share them. False if it gives none.
bool fill_with_random_bytes(std::span<std::byte> bytes);

/// Keeps SIGPIPE from this thread for as long as the result lives.
std::shared_ptr<void> without_pipe_signal();

}  // namespace nwbstim::io
