#include "io/process.hpp"

#include <sys/time.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>

namespace nwbstim::io {
namespace {

std::atomic<void (*)()> timer_callback = nullptr;
std::atomic<bool> skips_library_cleanup = false;

#ifdef __GLIBC__
/// This is registered after the handlers of shared libraries and before the program's own, so it
/// runs between them.
[[gnu::constructor(101)]] void guard_exit() {
  const auto leave = [](int status, void* /*data*/) {
    if (skips_library_cleanup) {
      std::fflush(nullptr);
      std::_Exit(status);
    }
  };
  on_exit(leave, nullptr);
}
#endif

class PipeSignalBlock {
 public:
  PipeSignalBlock() {
    sigemptyset(&pipe_);
    sigaddset(&pipe_, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &pipe_, &before_);
  }
  ~PipeSignalBlock() {
    if (sigismember(&before_, SIGPIPE) == 0) {
      const timespec at_once{};
      sigtimedwait(&pipe_, nullptr, &at_once);
      pthread_sigmask(SIG_UNBLOCK, &pipe_, nullptr);
    }
  }
  PipeSignalBlock(const PipeSignalBlock&) = delete;
  PipeSignalBlock& operator=(const PipeSignalBlock&) = delete;

 private:
  sigset_t pipe_{};
  sigset_t before_{};
};

}  // namespace

void call_every(std::chrono::microseconds period, void (*tick)()) {
  timer_callback = tick;
  struct sigaction action{};
  action.sa_handler = [](int /*signal*/) { timer_callback.load()(); };
  action.sa_flags = SA_RESTART;
  sigaction(SIGALRM, &action, nullptr);
  const timeval interval{static_cast<time_t>(period.count() / 1'000'000),
                         static_cast<suseconds_t>(period.count() % 1'000'000)};
  const itimerval timer{interval, interval};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

void exit_at_once(int status) { _exit(status); }

void skip_library_cleanup_at_exit() { skips_library_cleanup = true; }

std::int64_t process_id() { return getpid(); }

bool fill_with_random_bytes(std::span<std::byte> bytes) {
  return getentropy(bytes.data(), bytes.size()) == 0;
}

std::shared_ptr<void> without_pipe_signal() { return std::make_shared<PipeSignalBlock>(); }

}  // namespace nwbstim::io
