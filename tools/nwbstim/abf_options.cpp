#include "abf_options.hpp"

#include "console.hpp"

namespace tool {

void AbfArguments::add_to(Command& command) {
  command
      .option("--pair", pairs, "ABF: the two channels of an electrode; may be repeated",
              "OUTPUT=INPUT")
      .option("--channel-unit", units, "ABF: the right unit of a channel; may be repeated",
              "NAME=UNIT")
      .option("--stimulus-file", stimulus_file,
              "ABF: the file that an output played, or its folder", "PATH");
}

void AbfArguments::refuse_for(const std::string& file) const {
  if (!pairs.empty() || !units.empty() || !stimulus_file.empty()) {
    throw nwbstim::InputError(file +
                              ": --pair, --channel-unit and --stimulus-file are for ABF files");
  }
}

std::optional<nwbstim::AbfFile> AbfArguments::open(const std::string& file) const {
  if (!nwbstim::looks_like_abf(file)) {
    refuse_for(file);
    return std::nullopt;
  }
  nwbstim::AbfFile recording(file, options());
  tell_notes(file, recording.notes());
  return recording;
}

}  // namespace tool
