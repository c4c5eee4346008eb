#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {

void add_types(Parser& parser) {
  static struct {
    std::string type;
    bool markdown = false;
    ExtensionOption extensions;
  } given;
  Command command = parser.add("types", "List the types of component, or describe one");
  command.option("TYPE", given.type, "The type to describe")
      .flag("--markdown", given.markdown, "Print a reference page of all types");
  given.extensions.add_to(command);
  command.examples({"nwbstim types pulse_train"}).run([] {
    const nwbstim::TypeCatalog types = given.extensions.types();
    if (given.type == "sequence") {
      print(
          "sequence: a sum whose children each start where the one before ends; a `pause` with "
          "a\n`duration` leaves a gap. It exists in protocols alone.\n\n");
      given.type = "sum";
    }
    print(given.markdown       ? types_markdown(types)
          : given.type.empty() ? list_types(types)
                               : describe(*types.at(given.type)));
    return 0;
  });
}

}  // namespace tool
