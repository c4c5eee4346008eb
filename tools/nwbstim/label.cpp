#include <fmt/format.h>

#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {

void add_label(Parser& parser) {
  static struct {
    std::string file, component;
    nwbstim::Label label;
    bool force = false;
    EditTarget target;
    SelectionOptions selection;
    ExtensionOption extensions;
  } given;
  Command command = parser.add("label", "Rename a component, or set its role or description");
  command.required("FILE", given.file, "An annotated NWB file")
      .required("COMPONENT", given.component, "Its name; PARENT/CHILD for one inside another")
      .option("--name", given.label.name, "Its new name", "NAME")
      .option("--role", given.label.role,
              "holding, test_pulse, prepulse, main, tail or any other text; '' for none", "ROLE")
      .option("--description", given.label.description, "What it is for; '' for none", "TEXT");
  given.target.add_to(command);
  given.selection.add_to(command);
  command.flag("--force", given.force, "Overwrite the output");
  given.extensions.add_to(command);
  command.examples({"nwbstim label described.nwb step --name 'long step' --role main --in-place"})
      .run([] {
        const auto edited = nwbstim::label(given.file, given.component, given.label,
                                           {.output = given.target.path(),
                                            .selection = given.selection.selection(),
                                            .overwrite = given.force,
                                            .types = given.extensions.types()});
        print(to_text(edited.series));
        tell_notes(given.file, edited.notes);
        const std::size_t failures = tell_about(edited.skipped);
        tell(fmt::format("labelled {} series in {}", edited.series.size(),
                         given.target.in_place ? given.file : given.target.output));
        return failures == 0 ? 0 : 1;
      });
}

}  // namespace tool
