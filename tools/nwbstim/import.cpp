#include <fmt/format.h>

#include <nwbstim/create.hpp>
#include <nwbstim/stytra.hpp>

#include "abf_options.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {
namespace {

struct ImportArguments {
  std::string format, output, metadata;
  std::vector<std::string> files;
  bool force = false;
  AbfArguments abf;

  [[nodiscard]] nwbstim::Metadata read_metadata() const {
    return metadata.empty() ? nwbstim::Metadata{} : nwbstim::read_metadata(metadata);
  }
};

void import_recordings(const ImportArguments& given) {
  const nwbstim::AbfImport imported = nwbstim::import_abf(
      {given.files.begin(), given.files.end()}, given.output,
      {given.abf.options(), given.read_metadata(), given.force, progress_line("importing")});
  for (const std::string& note : imported.notes) {
    tell(note);
  }
  tell(fmt::format("wrote {}: {} sweep{}, with {} recorded series and {} commands", given.output,
                   imported.sweeps, imported.sweeps == 1 ? "" : "s", imported.recorded_series,
                   imported.stimulus_series));
}

void import_log(const ImportArguments& given) {
  const std::string& log = given.files.front();
  if (given.files.size() > 1) {
    throw nwbstim::InputError("logs of Stytra are imported one at a time");
  }
  given.abf.refuse_for(log);
  refuse_same_file(log, given.output);
  auto imported = nwbstim::import_stytra(log);
  for (const auto& [section, texts] : given.read_metadata()) {
    for (const auto& [key, text] : texts) {
      imported.protocol.metadata[section][key] = text;
    }
  }
  tell_notes(log, imported.notes);
  create_file(imported.protocol, given.output, given.force);
  tell(fmt::format("wrote {}: {} stimuli", given.output,
                   imported.protocol.visual.front().stimuli.components().size()));
}

}  // namespace

void add_import(Parser& parser) {
  static ImportArguments given;
  Command command =
      parser.add("import", "Turn pCLAMP recordings, or a Stytra log, into an NWB file");
  command.required("FORMAT", given.format, "abf or stytra")
      .required("FILE", given.files, "The ABF files of one cell, or Stytra's *_metadata.json")
      .required("-o,--output", given.output, "The file to write", "OUT.nwb")
      .option("--metadata", given.metadata, "The session, subject, device and electrode",
              "SESSION.yaml")
      .flag("--force", given.force, "Overwrite the output");
  given.abf.add_to(command);
  command
      .examples({"nwbstim import abf steps.abf ramp.abf --metadata session.yaml -o cell.nwb",
                 "nwbstim import stytra 192245_metadata.json -o protocol.nwb"})
      .run([] {
        if (given.format != "abf" && given.format != "stytra") {
          throw nwbstim::InputError(
              fmt::format("\"{}\" cannot be imported; abf and stytra can", given.format));
        }
        refuse_same_file(given.metadata, given.output);
        refuse_same_file(given.abf.stimulus_file, given.output);
        given.format == "abf" ? import_recordings(given) : import_log(given);
        return 0;
      });
}

}  // namespace tool
