#include <fmt/format.h>

#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {

void add_strip(Parser& parser) {
  static struct {
    std::string file;
    bool force = false;
    EditTarget target;
    SelectionOptions selection;
    ExtensionOption extensions;
  } given;
  Command command = parser.add("strip", "Undo an annotation");
  command.required("FILE", given.file, "An NWB file");
  given.target.add_to(command);
  given.selection.add_to(command);
  command.flag("--force", given.force, "Overwrite the output");
  given.extensions.add_to(command);
  command.examples({"nwbstim strip described.nwb -o plain.nwb"}).run([] {
    const auto edited = nwbstim::strip(given.file, {.output = given.target.path(),
                                                    .selection = given.selection.selection(),
                                                    .overwrite = given.force,
                                                    .types = given.extensions.types()});
    tell_notes(given.file, edited.notes);
    tell_about(edited.skipped);
    tell(fmt::format("stripped {} series in {}", edited.series.size(),
                     given.target.in_place ? given.file : given.target.output));
    return 0;
  });
}

}  // namespace tool
