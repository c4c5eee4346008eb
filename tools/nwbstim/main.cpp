#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <nwbstim/create.hpp>
#include <nwbstim/output_file.hpp>

#include "commands.hpp"
#include "console.hpp"

namespace {

void die_tidily(int signal) {
  nwbstim::discard_unfinished_outputs();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// HDF5 follows addresses in a damaged file without checking them.
void report_crash(int /*signal*/) {
  nwbstim::discard_unfinished_outputs();
  constexpr std::string_view message =
      "nwbstim: crashed, and wrote nothing. A damaged HDF5 file can cause this; if `nwbstim "
      "validate` finds no damage, please report it\n";
  std::ignore = write(STDERR_FILENO, message.data(), message.size());
  _exit(2);
}

int run(int argc, char** argv) {
  tool::Parser parser(
      "Say what stimulus an experiment gave: annotate, reconstruct and validate NWB files.",
      fmt::format("nwbstim {}", nwbstim::version()),
      "Example:\n  nwbstim annotate cell.nwb --infer -o described.nwb\n\n"
      "Exit status: 0 success, 1 a check failed, 2 wrong usage or unreadable input.",
      argc, argv);
  tool::add_create(parser);
  tool::add_annotate(parser);
  tool::add_label(parser);
  tool::add_infer(parser);
  tool::add_show(parser);
  tool::add_render(parser);
  tool::add_validate(parser);
  tool::add_table(parser);
  tool::add_plot(parser);
  tool::add_import(parser);
  tool::add_strip(parser);
  tool::add_types(parser);
  parser.add("licences", "Print the licences of the embedded NWB schemas")
      .examples({"nwbstim licences"})
      .run([] {
        tool::print(nwbstim::licence_notice());
        return 0;
      });
  try {
    const int status = parser.run();
    tool::finish_printing();
    return status;
  } catch (const nwbstim::CheckError& error) {
    tool::tell(error.what());
    return 1;
  } catch (const std::bad_alloc&) {
    tool::tell("there is not enough memory");
  } catch (const std::exception& error) {
    tool::tell(error.what());
  }
  return 2;
}

}  // namespace

int main(int argc, char** argv) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    if (std::signal(signal, die_tidily) == SIG_IGN) {
      std::signal(signal, SIG_IGN);  // as under nohup
    }
  }
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) {
    std::signal(signal, report_crash);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error like a full disk
  const int status = run(argc, argv);
  std::fflush(nullptr);
#ifdef __SANITIZE_ADDRESS__
  return status;
#else
  // HDF5's own clean-up at exit crashes on a file that it failed to close, as on a full disk.
  _exit(status);
#endif
}
