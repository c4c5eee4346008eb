#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <nwbstim/batch.hpp>
#include <nwbstim/validate.hpp>
#include <utility>

#include "commands.hpp"
#include "console.hpp"
#include "flags.hpp"
#include "options.hpp"

namespace tool {
namespace {

using nwbstim::ValidationReport;

/// What a worker sends back: the exit status for its file as one digit, and then the report.
std::string pack_report(const ValidationReport& report, bool json) {
  return std::to_string(static_cast<int>(report.status)) +
         (json ? to_json(report) : with_flags(to_text(report)));
}

int validate_files(const std::vector<std::filesystem::path>& files,
                   const nwbstim::ValidationOptions& options, unsigned jobs, bool json) {
  std::array<std::size_t, 3> by_status{};
  std::string_view separator = "\n";
  const auto check = [&](const std::filesystem::path& path) {
    return pack_report(nwbstim::validate(path, options), json);
  };
  const auto show = [&](const nwbstim::BatchResult& result) {
    const std::string packed =
        result.failure.empty()
            ? result.output
            : pack_report(ValidationReport::unreadable(result.path, result.failure), json);
    const auto status = static_cast<ValidationReport::Status>(packed.at(0) - '0');
    const std::string report = packed.substr(1);
    ++by_status.at(static_cast<std::size_t>(status));
    if (json) {
      print(std::string(std::exchange(separator, ",\n")) + report);
    } else if (status == ValidationReport::Status::unreadable) {
      tell(report.substr(0, report.size() - 1));
    } else {
      print(report);
    }
    std::fflush(stdout);
  };
  print(json ? R"({"files": [)" : "");
  nwbstim::run_batch(files, {.jobs = jobs}, check, show);
  const auto [valid, invalid, unreadable] = by_status;
  if (json) {
    print("\n]}\n");
  } else if (files.size() > 1) {
    print(fmt::format("{} files: {} valid, {} invalid, {} unreadable\n", files.size(), valid,
                      invalid, unreadable));
  }
  return unreadable > 0 ? 2 : invalid > 0 ? 1 : 0;
}

}  // namespace

void add_validate(Parser& parser) {
  static struct {
    std::vector<std::string> paths;
    bool json = false, strict = false;
    JobsOption jobs;
    ExtensionOption extensions;
  } given;
  Command command =
      parser.add("validate", "Check NWB files, and their components against their samples");
  command.required("PATH", given.paths, "NWB files, and folders of them")
      .flag("--json", given.json, "Print every finding as JSON")
      .flag("--strict", given.strict, "Let warnings fail too");
  given.jobs.add_to(command);
  given.extensions.add_to(command);
  command
      .examples({"nwbstim validate described.nwb", "nwbstim validate recordings --jobs 4 --json"})
      .run([] {
        return validate_files(nwbstim::find_nwb_files({given.paths.begin(), given.paths.end()}),
                              {given.strict, given.extensions.types()}, given.jobs.jobs(),
                              given.json);
      });
}

}  // namespace tool
