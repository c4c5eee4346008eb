#include <nwbstim/table.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {

void add_table(Parser& parser) {
  static struct {
    std::vector<std::string> paths;
    std::string where;
    bool pulses = false, json = false;
    SelectionOptions selection;
    JobsOption jobs;
    ExtensionOption extensions;
  } given;
  Command command = parser.add("table", "List components, or pulses, over many files");
  command.required("PATH", given.paths, "NWB files, folders of them, and ABF files")
      .option("--where", given.where, "Keep the rows for which this holds", "EXPR")
      .flag("--pulses", given.pulses, "One row for each pulse")
      .flag("--json", given.json, "Print JSON in place of CSV");
  given.selection.add_to(command);
  given.jobs.add_to(command);
  given.extensions.add_to(command);
  command
      .examples({R"(nwbstim table recordings --where 'type == "pulse_train" && frequency >= 50')",
                 "nwbstim table described.nwb --pulses"})
      .run([] {
        const auto table =
            nwbstim::tabulate({given.paths.begin(), given.paths.end()},
                              {given.selection.selection(), given.pulses, given.where,
                               given.jobs.jobs(), given.extensions.types()});
        print(given.json ? to_json(table) : to_csv(table));
        for (const auto& error : table.errors) {
          tell(error);
        }
        return table.unreadable_files > 0 ? 2 : table.errors.empty() ? 0 : 1;
      });
}

}  // namespace tool
