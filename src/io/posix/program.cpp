#include <algorithm>
#include <csignal>
#include <nwbstim/output_file.hpp>
#include <nwbstim/program.hpp>

#include "io/posix/descriptor.hpp"

namespace nwbstim::program {
namespace {

std::string_view message_on_crash;
int status_on_crash = 0;

void die_tidily(int signal) {
  discard_unfinished_outputs();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void report_crash(int /*signal*/) {
  discard_unfinished_outputs();
  io::write_fully(STDERR_FILENO, message_on_crash);
  _exit(status_on_crash);
}

}  // namespace

std::vector<std::string> arguments(int argc, char** argv) {
  return {argv + std::min(argc, 1), argv + argc};
}

std::vector<std::string> expand_wildcards(const std::string& argument) { return {argument}; }

void end_tidily_on_signals(std::string_view crash_message, int crash_status) {
  message_on_crash = crash_message;
  status_on_crash = crash_status;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    if (std::signal(signal, die_tidily) == SIG_IGN) {
      std::signal(signal, SIG_IGN);  // as under nohup
    }
  }
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) {
    std::signal(signal, report_crash);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error like a full disk
}

void exit_without_cleanup(int status) {
  std::fflush(nullptr);
  _exit(status);
}

void write(std::FILE* stream, std::string_view bytes) {
  std::fwrite(bytes.data(), 1, bytes.size(), stream);
}

bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

void erase_line(std::FILE* terminal) { write(terminal, "\r\033[K"); }

}  // namespace nwbstim::program
