#include <fmt/format.h>

#include <nwbstim/create.hpp>
#include <nwbstim/program.hpp>

#include "commands.hpp"
#include "console.hpp"

namespace {

/// HDF5 follows addresses in a damaged file without checking them.
constexpr std::string_view crash_message =
    "nwbstim: crashed, and wrote nothing. A damaged HDF5 file can cause this; if `nwbstim "
    "validate` finds no damage, please report it\n";

int run(const std::vector<std::string>& arguments) {
  tool::Parser parser(
      "Say what stimulus an experiment gave: annotate, reconstruct and validate NWB files.",
      fmt::format("nwbstim {}", nwbstim::version()),
      "Example:\n  nwbstim annotate cell.nwb --infer -o described.nwb\n\n"
      "Exit status: 0 success, 1 a check failed, 2 wrong usage or unreadable input.",
      arguments);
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
  nwbstim::program::end_tidily_on_signals(crash_message, 2);
  const std::vector<std::string> arguments = nwbstim::program::arguments(argc, argv);
  // `validate` and `table` run one batch each, and write no file.
  nwbstim::program::start_workers_with(arguments);
  const int status = run(arguments);
#ifdef __SANITIZE_ADDRESS__
  return status;
#else
  // HDF5's own clean-up at exit crashes on a file that it failed to close, as on a full disk.
  nwbstim::program::exit_without_cleanup(status);
#endif
}
