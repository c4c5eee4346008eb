#include "io/process.hpp"

#include "io/windows/handle.hpp"
// It needs <windows.h> before it.
#include <bcrypt.h>
#include <cxxabi.h>

#include <csignal>
#include <cstdlib>

namespace nwbstim::io {
namespace {

/// When a thread ends, MinGW frees the memory of its `thread_local` objects and runs their
/// destructors, in the order in which the program first needed each. So a destructor is registered
/// here, before any such object exists. Else the destructors would run on freed memory.
[[gnu::constructor(101)]] void destroy_thread_locals_before_freeing_them() {
  abi::__cxa_thread_atexit([](void* /*object*/) {}, nullptr, nullptr);
}

}  // namespace

void handle_crashes(void (*on_crash)(DWORD code)) {
  static void (*handler)(DWORD) = nullptr;
  handler = on_crash;
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
  SetUnhandledExceptionFilter([](EXCEPTION_POINTERS* crash) -> LONG {
    handler(crash->ExceptionRecord->ExceptionCode);
    return EXCEPTION_EXECUTE_HANDLER;
  });
  constexpr DWORD fatal_exit = 0x40000015;  // the code that Windows has for `abort`
  std::signal(SIGABRT, [](int /*signal*/) { handler(fatal_exit); });
}

void call_every(std::chrono::microseconds period, void (*tick)()) {
  static HANDLE timer = nullptr;
  if (timer != nullptr) {
    DeleteTimerQueueTimer(nullptr, timer, INVALID_HANDLE_VALUE);  // waits for a call under way
    timer = nullptr;
  }
  if (period.count() > 0) {
    const auto interval =
        static_cast<DWORD>(std::chrono::ceil<std::chrono::milliseconds>(period).count());
    const auto call = [](void* function, BOOLEAN) { reinterpret_cast<void (*)()>(function)(); };
    CreateTimerQueueTimer(&timer, nullptr, call, reinterpret_cast<void*>(tick), interval, interval,
                          WT_EXECUTEINTIMERTHREAD);
  }
}

void exit_at_once(int status) {
  TerminateProcess(GetCurrentProcess(), static_cast<UINT>(status));
  std::_Exit(status);
}

void skip_library_cleanup_at_exit() {}

std::int64_t process_id() { return GetCurrentProcessId(); }

bool fill_with_random_bytes(std::span<std::byte> bytes) {
  return BCryptGenRandom(nullptr, reinterpret_cast<UCHAR*>(bytes.data()),
                         static_cast<ULONG>(bytes.size()), BCRYPT_USE_SYSTEM_PREFERRED_RNG) == 0;
}

std::shared_ptr<void> without_pipe_signal() { return nullptr; }

}  // namespace nwbstim::io
