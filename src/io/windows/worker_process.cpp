// Windows cannot fork, so a worker is this program started again. A variable of the environment
// tells it its file, and the handle of the temporary file to which it writes its text.
#include <fmt/format.h>

#include <array>
#include <nwbstim/error.hpp>
#include <nwbstim/program.hpp>
#include <vector>

#include "io/process.hpp"
#include "io/windows/handle.hpp"

namespace nwbstim::io {
namespace {

/// Its value is the handle in decimal, a space, and the path.
constexpr const wchar_t* order_variable = L"NWBSTIM_WORKER";

std::optional<std::vector<std::string>> worker_arguments;

struct Order {
  HANDLE results;
  std::filesystem::path file;
};

std::optional<Order> own_order() {
  const std::wstring text = text_from([](wchar_t* value, DWORD size) {
    return GetEnvironmentVariableW(order_variable, value, size);
  });
  if (text.empty()) {
    return std::nullopt;
  }
  return Order{reinterpret_cast<HANDLE>(std::stoull(text)), text.substr(text.find(L' ') + 1)};
}

[[noreturn]] void be_worker(const Order& order, const WorkerProcess::Work& work) noexcept {
  handle_crashes([](DWORD code) { exit_at_once(static_cast<int>(code)); });
  const Ending ending = work(order.file);
  exit_at_once(write_fully(order.results, ending.text) ? ending.status
                                                       : WorkerProcess::could_not_send);
}

/// On a command line, backslashes are special only before a quote.
std::wstring quoted_argument(std::wstring_view argument) {
  std::wstring text = L"\"";
  std::size_t backslashes = 0;
  for (const wchar_t character : argument) {
    text.append(character == L'"' ? backslashes + 1 : 0, L'\\') += character;
    backslashes = character == L'\\' ? backslashes + 1 : 0;
  }
  return text.append(backslashes, L'\\') + L'"';
}

HANDLE open_inheritable(const wchar_t* path, DWORD disposition, DWORD flags) {
  SECURITY_ATTRIBUTES inheritable{sizeof inheritable, nullptr, TRUE};
  return CreateFileW(path, GENERIC_READ | GENERIC_WRITE, share_all, &inheritable, disposition,
                     flags, nullptr);
}

/// It has no name any more once it is closed, however the processes end.
HANDLE open_results_file() {
  static unsigned count = 0;
  const std::wstring path =
      text_from([](wchar_t* folder, DWORD size) { return GetTempPathW(size, folder); }) +
      widen(fmt::format("nwbstim-{}-{}.tmp", process_id(), ++count));
  return open_inheritable(path.c_str(), CREATE_ALWAYS,
                          FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE);
}

/// The process waits to be resumed.
PROCESS_INFORMATION start_again(const Order& order) {
  const std::wstring program =
      text_from([](wchar_t* path, DWORD size) { return GetModuleFileNameW(nullptr, path, size); });
  std::wstring command = quoted_argument(program);
  for (const std::string& argument : *worker_arguments) {
    command += L' ' + quoted_argument(widen(argument));
  }
  const Handle nowhere(open_inheritable(L"NUL", OPEN_EXISTING, 0));
  STARTUPINFOW startup{};
  startup.cb = sizeof startup;
  startup.dwFlags = STARTF_USESTDHANDLES;
  startup.hStdInput = startup.hStdOutput = startup.hStdError = nowhere;
  const std::wstring text =
      std::to_wstring(reinterpret_cast<std::uintptr_t>(order.results)) + L' ' + order.file.native();
  require_call(SetEnvironmentVariableW(order_variable, text.c_str()));
  PROCESS_INFORMATION started{};
  const bool worked =
      CreateProcessW(program.c_str(), command.data(), nullptr, nullptr, TRUE,
                     CREATE_SUSPENDED | DETACHED_PROCESS, nullptr, nullptr, &startup, &started);
  const DWORD cause = GetLastError();
  SetEnvironmentVariableW(order_variable, nullptr);
  SetHandleInformation(order.results, HANDLE_FLAG_INHERIT, 0);
  SetLastError(cause);
  require_call(worked);
  return started;
}

std::string name_of_crash(DWORD code) {
  return code == EXCEPTION_ACCESS_VIOLATION ? "access violation"
                                            : fmt::format("exception {:#010x}", code);
}

}  // namespace

const std::size_t WorkerProcess::most_at_once = MAXIMUM_WAIT_OBJECTS;

struct WorkerProcess::State {
  Handle results;
  Handle process;
  /// It limits the worker's memory, and ends the worker if this process is killed.
  Handle job;
};

WorkerProcess::WorkerProcess(const std::filesystem::path& file, std::optional<std::uint64_t> memory,
                             const Work& work)
    : state_(std::make_unique<State>()) {
  if (const auto order = own_order()) {
    be_worker(*order, work);
  }
  if (!worker_arguments) {
    throw Error("on Windows, a batch needs a call of nwbstim::program::start_workers_with first");
  }
  auto& [results, process, job] = *state_;
  require_call(results.reset(open_results_file()));
  require_call(job.reset(CreateJobObjectW(nullptr, nullptr)));
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags =
      JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | (memory ? JOB_OBJECT_LIMIT_PROCESS_MEMORY : 0);
  limits.ProcessMemoryLimit = memory.value_or(0);
  require_call(
      SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits));
  const PROCESS_INFORMATION started = start_again({results, file});
  process.reset(started.hProcess);
  const Handle thread(started.hThread);
  // This fails only inside a job that allows no other, whose own limits then apply.
  AssignProcessToJobObject(job, process);
  ResumeThread(thread);
}

WorkerProcess::~WorkerProcess() { TerminateProcess(state_->process, could_not_send); }

std::size_t WorkerProcess::wait_for_one(std::span<WorkerProcess* const> workers) {
  std::vector<HANDLE> processes;
  for (const WorkerProcess* worker : workers) {
    processes.push_back(worker->state_->process);
  }
  const DWORD ended = WaitForMultipleObjects(static_cast<DWORD>(processes.size()), processes.data(),
                                             FALSE, INFINITE);
  require_call(ended != WAIT_FAILED);
  return ended - WAIT_OBJECT_0;
}

Ending WorkerProcess::finish() {
  DWORD code = 0;
  require_call(GetExitCodeProcess(state_->process, &code));
  if (code > UCHAR_MAX) {
    return {.crash = name_of_crash(code)};
  }
  Ending ending{.status = static_cast<int>(code)};
  require_call(SetFilePointerEx(state_->results, {}, nullptr, FILE_BEGIN));
  std::array<char, 65536> block;
  for (DWORD n = 1; n > 0; ending.text.append(block.data(), n)) {
    require_call(ReadFile(state_->results, block.data(), block.size(), &n, nullptr));
  }
  return ending;
}

std::optional<std::filesystem::path> file_of_worker() {
  const auto order = own_order();
  return order ? std::optional(order->file) : std::nullopt;
}

}  // namespace nwbstim::io

void nwbstim::program::start_workers_with(std::vector<std::string> arguments) {
  io::worker_arguments = std::move(arguments);
}
