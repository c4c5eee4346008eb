#include <fmt/format.h>

#include <nwbstim/create.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {

void add_create(Parser& parser) {
  static struct {
    std::string protocol, output;
    bool force = false;
    ExtensionOption extensions;
  } given;
  Command command = parser.add("create", "Write a new NWB file from a protocol");
  command.required("PROTOCOL", given.protocol, "A YAML or JSON protocol")
      .required("-o,--output", given.output, "The file to write", "OUT.nwb")
      .flag("--force", given.force, "Overwrite the output");
  given.extensions.add_to(command);
  command.examples({"nwbstim create examples/multipatch.yaml -o multipatch.nwb"}).run([] {
    refuse_same_file(given.protocol, given.output);
    const auto protocol = nwbstim::read_protocol(given.protocol, given.extensions.types());
    tell_notes(given.protocol, warnings(protocol));
    create_file(protocol, given.output, given.force);
    tell(fmt::format(
        "wrote {}: {} series{}", given.output, protocol.sweeps.size(),
        protocol.visual.empty() ? "" : fmt::format(", {} visual", protocol.visual.size())));
    return 0;
  });
}

}  // namespace tool
