// A worker is a forked process, which sends its text through a pipe.
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstring>
#include <fstream>
#include <nwbstim/program.hpp>
#include <utility>
#include <vector>

#include "io/posix/descriptor.hpp"
#include "io/process.hpp"

namespace nwbstim::io {
namespace {

/// A crash is reported by the parent. It leaves no core file, and runs no handler of the parent's.
void crash_quietly() {
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
    std::signal(signal, SIG_DFL);
  }
}

/// It applies where the system tells how much is in use.
void limit_memory(std::uint64_t more_bytes) {
  std::ifstream usage("/proc/self/statm");
  std::array<rlim_t, 6> pages{};  // the last counts data and stack
  for (rlim_t& count : pages) {
    usage >> count;
  }
  if (rlimit limit{}; usage && getrlimit(RLIMIT_DATA, &limit) == 0) {
    const rlim_t in_use = pages.back() * static_cast<rlim_t>(sysconf(_SC_PAGESIZE));
    limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, in_use + more_bytes);
    setrlimit(RLIMIT_DATA, &limit);
  }
}

/// It ends with `_exit`, since the parent's buffers and destructors are not the worker's to run.
[[noreturn]] void be_worker(const std::filesystem::path& file, std::optional<std::uint64_t> memory,
                            const WorkerProcess::Work& work, int pipe) noexcept {
  crash_quietly();
  if (memory) {
    limit_memory(*memory);
  }
  const Ending ending = work(file);
  _exit(write_fully(pipe, ending.text) ? ending.status : WorkerProcess::could_not_send);
}

int wait_for(pid_t process) {
  int status = 0;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

}  // namespace

/// Each worker takes a file descriptor, of which a process may have as few as 256.
const std::size_t WorkerProcess::most_at_once = 200;

struct WorkerProcess::State {
  pid_t process = -1;
  Descriptor pipe;
  std::string received;

  /// Takes what has arrived. False once the process has ended.
  bool receive() {
    std::array<char, 65536> buffer;
    const ssize_t size = ::read(pipe, buffer.data(), buffer.size());
    if (size > 0) {
      received.append(buffer.data(), static_cast<std::size_t>(size));
    }
    return size > 0 || (size < 0 && errno == EINTR);
  }
};

WorkerProcess::WorkerProcess(const std::filesystem::path& file, std::optional<std::uint64_t> memory,
                             const Work& work)
    : state_(std::make_unique<State>()) {
  std::array<int, 2> ends{};
  require_call(::pipe(ends.data()) == 0);
  state_->pipe.reset(ends[0]);
  const Descriptor sender(ends[1]);
  state_->process = fork();
  require_call(state_->process >= 0);
  if (state_->process == 0) {
    state_->pipe.reset(-1);
    be_worker(file, memory, work, sender);
  }
}

WorkerProcess::~WorkerProcess() {
  if (state_->process > 0) {
    kill(state_->process, SIGKILL);
    wait_for(state_->process);
  }
}

std::size_t WorkerProcess::wait_for_one(std::span<WorkerProcess* const> workers) {
  for (;;) {
    std::vector<pollfd> pipes;
    for (const WorkerProcess* worker : workers) {
      pipes.push_back({worker->state_->pipe, POLLIN, 0});
    }
    poll(pipes.data(), pipes.size(), -1);
    for (std::size_t i = 0; i < pipes.size(); ++i) {
      if (pipes[i].revents != 0 && !workers[i]->state_->receive()) {
        return i;
      }
    }
  }
}

Ending WorkerProcess::finish() {
  const int status = wait_for(std::exchange(state_->process, -1));
  if (WIFSIGNALED(status)) {
    return {.crash = strsignal(WTERMSIG(status))};
  }
  return {.status = WEXITSTATUS(status), .text = std::move(state_->received)};
}

std::optional<std::filesystem::path> file_of_worker() { return std::nullopt; }

}  // namespace nwbstim::io

// NOLINTNEXTLINE(performance-unnecessary-value-param): Windows keeps them
void nwbstim::program::start_workers_with(std::vector<std::string> /*arguments*/) {}
