#include "batch/worker.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <nwbstim/error.hpp>
#include <nwbstim/url.hpp>
#include <utility>

#include "hdf5/hdf5.hpp"

namespace nwbstim {
namespace {

/// The exit status of a worker says what it has sent.
enum WorkerStatus { sent_output = 0, sent_error = 101, gave_up = 102, could_not_send = 103 };

/// The size of a remote file is not known before the task opens it, so it counts as this large.
constexpr rlim_t assumed_remote_size = rlim_t{1} << 30;

/// Patience runs out over several ticks, so that a process that was suspended has not hung.
constexpr int ticks_of_patience = 10;

std::atomic<bool> task_computes = false;

void on_tick(int /*signal*/) {
  static std::atomic<unsigned> calls_before = 0;
  static std::atomic<int> idle_ticks = 0;
  if (const unsigned calls = h5::call_count();
      calls_before.exchange(calls) != calls || (task_computes && !h5::is_in_call())) {
    idle_ticks = 0;
  } else if (++idle_ticks >= ticks_of_patience) {
    _exit(gave_up);
  }
}

/// A period of zero stops the watch.
void watch_for_hang(std::chrono::microseconds period) {
  struct sigaction action{};
  action.sa_handler = on_tick;
  action.sa_flags = SA_RESTART;
  sigaction(SIGALRM, &action, nullptr);
  const timeval tick{static_cast<time_t>(period.count() / 1'000'000),
                     static_cast<suseconds_t>(period.count() % 1'000'000)};
  const itimerval timer{tick, tick};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

/// A crash is reported by the parent. It leaves no core file, and runs no handler of the parent's.
void crash_quietly() {
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
    std::signal(signal, SIG_DFL);
  }
}

/// A damaged length can have HDF5 allocate and clear many gigabytes. With a limit, that fails at
/// once as any other damage does. It applies where the system tells how much is in use.
void limit_memory(const std::filesystem::path& path) {
  std::ifstream usage("/proc/self/statm");
  std::array<rlim_t, 6> pages{};  // the last counts data and stack
  for (rlim_t& count : pages) {
    usage >> count;
  }
  std::error_code error;
  const rlim_t file_size =
      is_url(path) ? assumed_remote_size : std::filesystem::file_size(path, error);
  if (rlimit limit{}; usage && !error && getrlimit(RLIMIT_DATA, &limit) == 0) {
    const rlim_t in_use = pages.back() * static_cast<rlim_t>(sysconf(_SC_PAGESIZE));
    limit.rlim_cur = std::min(limit.rlim_cur, in_use + (rlim_t{1} << 30) + 4 * file_size);
    setrlimit(RLIMIT_DATA, &limit);
  }
}

bool send_all(int pipe, std::string_view text) {
  while (!text.empty()) {
    const ssize_t sent = ::write(pipe, text.data(), text.size());
    if (sent < 0 && errno != EINTR) {
      return false;
    }
    text.remove_prefix(sent < 0 ? 0 : static_cast<std::size_t>(sent));
  }
  return true;
}

/// It ends with `_exit`, since the parent's buffers and destructors are not the worker's to run.
[[noreturn]] void work(const std::filesystem::path& path, const BatchTask& task,
                       const BatchOptions& options, int pipe) noexcept {
  crash_quietly();
  limit_memory(path);
  task_computes = options.computes;
  watch_for_hang(std::chrono::microseconds(options.patience) / ticks_of_patience);
  std::string text;
  WorkerStatus status = sent_error;
  try {
    text = task(path);
    status = sent_output;
  } catch (const std::bad_alloc&) {
    text = "reading it needs more memory than there is; it is probably damaged";
  } catch (const std::exception& error) {
    text = error.what();
  }
  watch_for_hang({});
  _exit(send_all(pipe, text) ? status : could_not_send);
}

[[noreturn]] void cannot_start(int cause) {
  throw Error("cannot start a worker process: " + std::generic_category().message(cause));
}

int wait_for(pid_t process) {
  int status = 0;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

}  // namespace

Worker::Worker(const std::filesystem::path& path, const BatchTask& task,
               const BatchOptions& options)
    : path_(path), patience_(options.patience) {
  std::array<int, 2> ends{};
  if (::pipe(ends.data()) != 0) {
    cannot_start(errno);
  }
  process_ = fork();
  const int cause = errno;
  if (process_ == 0) {
    close(ends[0]);
    work(path, task, options, ends[1]);
  }
  close(ends[1]);
  pipe_ = ends[0];
  if (process_ < 0) {
    close(pipe_);
    cannot_start(cause);
  }
}

Worker::~Worker() {
  close(pipe_);
  if (process_ > 0) {
    kill(process_, SIGKILL);
    wait_for(process_);
  }
}

bool Worker::receive() {
  std::array<char, 65536> buffer;
  const ssize_t size = ::read(pipe_, buffer.data(), buffer.size());
  if (size > 0) {
    received_.append(buffer.data(), static_cast<std::size_t>(size));
  }
  return size > 0 || (size < 0 && errno == EINTR);
}

BatchResult Worker::finish() {
  const int status = wait_for(std::exchange(process_, -1));
  const int exit_status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  if (exit_status == sent_output) {
    return {.path = path_, .output = std::move(received_)};
  }
  std::string reason = std::move(received_);
  if (exit_status == gave_up) {
    reason = fmt::format("reading it made no progress for {:g} s; it is probably damaged",
                         std::chrono::duration<double>(patience_).count());
  } else if (exit_status != sent_error) {
    reason = fmt::format("reading it crashed ({}); it is probably damaged",
                         WIFSIGNALED(status) ? std::string(strsignal(WTERMSIG(status)))
                                             : fmt::format("exit status {}", exit_status));
  }
  const std::string name = path_.string() + ":";
  return {.path = path_, .failure = reason.starts_with(name) ? reason : name + " " + reason};
}

}  // namespace nwbstim
