// Describes an NWB file that another program made from an ABF file. ABF does not store the samples
// of a command, so that program had to build them, and may have built them wrongly. Where they do
// not match, this builds them again as the usual readers do, to tell the user whose fault it is.
#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/compare.hpp>
#include <set>
#include <utility>

#include "abf/components.hpp"
#include "abf/contents.hpp"
#include "nwb/matching.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace abf {
namespace {

/// The converter named the electrodes in its own way, so channels are told apart by their samples.
Protocol protocol_to_match(const AbfFile& recording) {
  Protocol protocol = recording.protocol();
  const std::vector<Command>& commands = recording.contents().commands;
  for (std::size_t i = 0; i < protocol.sweeps.size(); ++i) {
    protocol.sweeps[i].channel = commands[i % commands.size()].name;
    protocol.sweeps[i].electrode.clear();
  }
  return protocol;
}

/// The header as another reader takes it, and what it loses by that.
struct Misreading {
  Header header;
  RampSamples ramps = RampSamples::centred;
  std::set<std::string> faults{};
};

Misreading as_pyabf_reads(const Header& header) {
  Misreading read{header, RampSamples::end_to_end};
  if (std::exchange(read.header.outputs_alternate, false)) {
    read.faults.insert("ignores that the outputs alternate");
  }
  for (Output& output : read.header.outputs) {
    if (std::exchange(output.user_list, std::nullopt)) {
      read.faults.insert("ignores the user list");
    }
  }
  return read;
}

Misreading as_neo_reads(const Header& header) {
  Misreading read = as_pyabf_reads(header);
  for (Output& output : read.header.outputs) {
    if (!gives_command(header, output)) {
      continue;
    }
    if (std::exchange(output.waveform, Output::Waveform::epochs) == Output::Waveform::file) {
      read.faults.insert("ignores the stimulus file");
    }
    if (std::exchange(output.keeps_last_level, false)) {
      read.faults.insert("does not keep the last level between sweeps");
    }
    for (Epoch& epoch : output.epochs) {
      const EpochType type = std::exchange(epoch.type, EpochType::step);
      if (type != EpochType::step) {
        read.faults.insert(type == EpochType::ramp ? "has flat steps in place of the ramps"
                                                   : "has flat steps in place of the trains");
      }
    }
  }
  return read;
}

Protocol misread_protocol(const AbfFile& recording, const Misreading& read) {
  const AbfFile::Contents& contents = recording.contents();
  Protocol protocol = protocol_to_match(recording);
  for (std::size_t i = 0; i < contents.commands.size(); ++i) {
    const auto place = contents.commands[i].output;
    if (!place || read.header.outputs[*place].waveform != Output::Waveform::epochs) {
      continue;
    }
    const Output& output = read.header.outputs[*place];
    const std::vector<Stimulus> sweeps =
        describe_courses(analog_courses(read.header, output), read.header.rate,
                         unit_of(output, contents.options), read.ramps);
    for (std::size_t k = 0; k < sweeps.size(); ++k) {
      protocol.sweeps[k * contents.commands.size() + i].stimulus = sweeps[k];
    }
  }
  return protocol;
}

/// Nothing if the sweeps of the protocol cannot even be given to the series.
std::optional<bool> matches_samples(const std::filesystem::path& path, const Protocol& protocol,
                                    const EditOptions& options) {
  try {
    const NwbFile file(path, options.types);
    return std::ranges::all_of(
        match_sweeps(file, protocol, options).pairs, [&](const Matching::Pair& pair) {
          const Series& series = pair.stored.series;
          return compare(pair.sweep->stimulus.for_series(series.unit, series.rate),
                         file.trace(series))
                     .verdict != Verdict::mismatch;
        });
  } catch (const CheckError&) {
    return std::nullopt;
  }
}

}  // namespace
}  // namespace abf

Edited annotate_from_abf(const std::filesystem::path& file, const AbfFile& recording,
                         const EditOptions& options) {
  const Protocol protocol = abf::protocol_to_match(recording);
  std::string mismatch;
  try {
    return annotate(file, protocol, options);
  } catch (const CheckError& error) {
    if (abf::matches_samples(file, protocol, options).value_or(true)) {
      throw;
    }
    mismatch = error.what();
  }
  const AbfFile::Contents& contents = recording.contents();
  for (const auto& [reader, read] : {std::pair("Neo", abf::as_neo_reads(contents.header)),
                                     std::pair("pyABF", abf::as_pyabf_reads(contents.header))}) {
    const Protocol misread = abf::misread_protocol(recording, read);
    if (!abf::matches_samples(file, misread, options).value_or(false)) {
      continue;
    }
    if (read.faults.empty()) {
      Edited edited = annotate(file, misread, options);
      edited.notes.emplace_back(
          "its ramps are drawn as pyABF draws them, within half a sample of Clampex's, and are "
          "described as they are stored");
      return edited;
    }
    throw CheckError(
        fmt::format("{}. The converter stored a wrong command: it {}, as {} does. `nwbstim import "
                    "abf {}` writes "
                    "a file with the right one",
                    mismatch, joined(read.faults, " and "), reader, contents.source->name()));
  }
  throw CheckError(
      fmt::format("{}. Either the file was made from another recording than {}, or the converter "
                  "stored a wrong "
                  "command",
                  mismatch, contents.source->name()));
}

}  // namespace nwbstim
