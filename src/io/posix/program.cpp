#include <algorithm>
#include <csignal>
#include <nwbstim/program.hpp>

#include "io/posix/descriptor.hpp"
#include "io/process.hpp"

namespace nwbstim::io {

void call_before_ending(void (*on_stop)(), void (*on_crash)()) {
  static void (*tidy)() = nullptr;
  static void (*report)() = nullptr;
  tidy = on_stop;
  report = on_crash;
  const auto die_tidily = [](int signal) {
    tidy();
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  };
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    if (std::signal(signal, die_tidily) == SIG_IGN) {
      std::signal(signal, SIG_IGN);  // as under nohup
    }
  }
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) {
    std::signal(signal, [](int /*signal*/) { report(); });
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error like a full disk
}

void write_error_at_once(std::string_view bytes) { write_fully(STDERR_FILENO, bytes); }

}  // namespace nwbstim::io

namespace nwbstim::program {

std::vector<std::string> arguments(int argc, char** argv) {
  return {argv + std::min(argc, 1), argv + argc};
}

std::vector<std::string> expand_wildcards(const std::string& argument) { return {argument}; }

void write(std::FILE* stream, std::string_view bytes) {
  std::fwrite(bytes.data(), 1, bytes.size(), stream);
}

bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

void erase_line(std::FILE* terminal) { write(terminal, "\r\033[K"); }

}  // namespace nwbstim::program
