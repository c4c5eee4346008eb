#include "abf_options.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {

void add_show(Parser& parser) {
  static struct {
    std::string file;
    bool no_fit = false;
    SelectionOptions selection;
    ReportFormat format;
    ExtensionOption extensions;
    AbfArguments abf;
  } given;
  Command command =
      parser.add("show", "Print the components of an NWB file, or the protocol of an ABF file");
  command.required("FILE", given.file, "An NWB file, or an ABF file");
  given.selection.add_to(command);
  given.format.add_to(command);
  command.flag("--no-fit", given.no_fit, "Read no samples, and give no verdicts");
  given.extensions.add_to(command);
  given.abf.add_to(command);
  command
      .examples(
          {"nwbstim show described.nwb", "nwbstim show described.nwb --series 'sweep_00?' --json"})
      .run([] {
        if (const auto recording = given.abf.open(given.file)) {
          std::vector<nwbstim::SeriesReport> commands;
          for (auto& series : recording->require_series(given.selection.selection())) {
            commands.push_back({std::move(series)});
          }
          given.format.print(commands);
          return 0;
        }
        const nwbstim::NwbFile file(given.file, given.extensions.types());
        tell_notes(given.file, file.notes());
        const nwbstim::Selection selection = given.selection.selection();
        const auto visual = selection.takes_only_series()
                                ? std::vector<nwbstim::VisualProtocol>{}
                                : file.visual_protocols(selection.pattern);
        std::vector<nwbstim::SeriesReport> reports;
        for (auto& series :
             visual.empty() ? file.require_series(selection) : file.series(selection)) {
          reports.push_back(given.no_fit || given.format.yaml
                                ? nwbstim::SeriesReport{std::move(series)}
                                : with_fit(file, std::move(series)));
        }
        const std::size_t failures = tell_about(reports);
        given.format.print(reports, visual);
        return failures == 0 ? 0 : 1;
      });
}

}  // namespace tool
