// How the program ends, on any system.
#include <nwbstim/output_file.hpp>
#include <nwbstim/program.hpp>

#include "io/process.hpp"

namespace nwbstim::program {
namespace {

std::string_view message_on_crash;
int status_on_crash = 0;

void report_crash() {
  discard_unfinished_outputs();
  io::write_error_at_once(message_on_crash);
  io::exit_at_once(status_on_crash);
}

}  // namespace

void end_tidily_on_signals(std::string_view crash_message, int crash_status) {
  message_on_crash = crash_message;
  status_on_crash = crash_status;
  io::call_before_ending(discard_unfinished_outputs, report_crash);
}

void exit_without_cleanup(int status) {
  std::fflush(nullptr);
  io::exit_at_once(status);
}

}  // namespace nwbstim::program
