#include <fmt/core.h>

#include <nwbstim/create.hpp>
#include <nwbstim/stytra.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {

void add_import(Parser& parser) {
  static struct {
    std::string program, log, output;
    bool force = false;
  } given;
  parser.add("import", "Turn another program's stimulus log into an NWB file")
      .required("PROGRAM", given.program, "The program that wrote the log: stytra")
      .required("LOG", given.log, "Its *_metadata.json")
      .required("-o,--output", given.output, "The file to write", "OUT.nwb")
      .flag("--force", given.force, "Overwrite the output")
      .examples({"nwbstim import stytra 192245_metadata.json -o protocol.nwb"})
      .run([] {
        if (given.program != "stytra") {
          throw nwbstim::InputError(
              fmt::format("\"{}\" cannot be imported; stytra can", given.program));
        }
        refuse_same_file(given.log, given.output);
        const auto imported = nwbstim::import_stytra(given.log);
        tell_notes(given.log, imported.notes);
        create_file(imported.protocol, given.output, given.force);
        tell(fmt::format("wrote {}: {} stimuli", given.output,
                         imported.protocol.visual.front().stimuli.components().size()));
        return 0;
      });
}

}  // namespace tool
