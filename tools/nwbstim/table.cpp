#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/table.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {
namespace {

struct TableArguments {
  std::vector<std::string> paths;
  std::string where;
  bool infer = false, families = false, pulses = false, json = false;
  SelectionOptions selection;
  JobsOption jobs{"0"};
  ExtensionOption extensions;
};

int print_table(const TableArguments& given) {
  using nwbstim::TableText;
  TableText text(given.json ? TableText::Format::json : TableText::Format::csv);
  bool has_errors = false;
  const auto print_part = [&](const nwbstim::Table& part) {
    if (const std::string rows = text.add(part); !rows.empty()) {
      print(rows);
      std::fflush(stdout);
    }
    std::ranges::for_each(part.notes, tell);
    std::ranges::for_each(part.errors, tell);
    has_errors = has_errors || !part.errors.empty();
  };
  nwbstim::TableOptions options{.selection = given.selection.selection(),
                                .pulses = given.pulses,
                                .where = given.where,
                                .jobs = given.jobs.jobs(),
                                .types = given.extensions.types(),
                                .infer = given.infer,
                                .families = given.families,
                                .progress = progress_line("searching", "files")};
  if (given.families) {
    options.take_part = print_part;
  }
  const nwbstim::Table table = nwbstim::tabulate({given.paths.begin(), given.paths.end()}, options);
  print_part(table);
  print(text.finish());
  if (table.passed_over > 0) {
    tell(fmt::format(
        "passed over {} series without components; --infer recovers them from the samples",
        table.passed_over));
  }
  std::ranges::for_each(table.where_notes, tell);
  return table.unreadable_files > 0 ? 2 : has_errors ? 1 : 0;
}

}  // namespace

void add_table(Parser& parser) {
  static TableArguments given;
  Command command = parser.add("table", "Search many files: list components, pulses or families");
  command.required("PATH", given.paths, "NWB files, folders of them, URLs and ABF files")
      .flag("--infer", given.infer, "Recover components where a series has none; write nothing")
      .flag("--families", given.families, "One row for each family of sweeps")
      .flag("--pulses", given.pulses, "One row for each pulse")
      .option("--where", given.where, "Keep the rows for which this holds", "EXPR")
      .flag("--json", given.json, "Print JSON in place of CSV");
  given.selection.add_to(command);
  given.jobs.add_to(command);
  given.extensions.add_to(command);
  command
      .examples({R"(nwbstim table recordings --where 'type == "pulse_train" && frequency >= 50')",
                 R"(nwbstim table recordings --infer --families --where 'kind == "ramp"')",
                 "nwbstim table described.nwb --pulses"})
      .run([] { return print_table(given); });
}

}  // namespace tool
