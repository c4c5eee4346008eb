// Writes the ABF files of one cell as one NWB file.
#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/output_file.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/rounding.hpp>
#include <nwbstim/text.hpp>

#include "formats/document.hpp"
#include "import/recorded_samples.hpp"
#include "import/timeline.hpp"
#include "io/files.hpp"
#include "io/same_file.hpp"
#include "nwb/file_creator.hpp"
#include "nwb/table_writer.hpp"
#include "protocol/series_types.hpp"
#include "support/series_names.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace abf {
namespace {

/// Without its folder, which is of no use to whoever gets the NWB file.
std::string short_name(const AbfFile& file) {
  return valid_utf8(std::filesystem::path(file.contents().source->name()).filename().string());
}

/// The user's texts, and for the rest what the files tell.
Metadata complete_metadata(Metadata metadata, const Timeline& timeline) {
  std::set<std::string> protocols;
  std::set<std::string> hardware;
  for (const PlacedFile& placed : timeline.files) {
    const Header& header = placed.file.contents().header;
    protocols.insert(header.protocol);
    std::ranges::transform(header.inputs, std::inserter(hardware, hardware.end()), amplifier_name);
  }
  protocols.erase("");
  hardware.erase("");
  auto& session = metadata["session"];
  if (!timeline.start_time.empty()) {
    session["start_time"] = {timeline.start_time};
  }
  const std::string names = joined(
      timeline.files, ", ", [](const PlacedFile& placed) { return short_name(placed.file); });
  session.insert({"description", {fmt::format("Imported by nwbstim from {}.", names)}});
  session.insert({"experiment_description",
                  {protocols.empty() ? "Recordings in Axon Binary Format."
                                     : fmt::format("Recordings with the pCLAMP protocol{} {}.",
                                                   protocols.size() == 1 ? "" : "s",
                                                   joined(protocols, ", ", quote))}});
  metadata["device"].insert(
      {"description",
       {hardware.empty() ? "The amplifier and the digitizer of the rig."
                         : fmt::format("The rig, whose amplifier reported itself as {}.",
                                       joined(hardware, " and "))}});
  return metadata;
}

std::string response_type(const AbfFile::Contents& file, const Electrode* electrode) {
  if (electrode == nullptr) {
    return "TimeSeries";
  }
  // The two types for responses fix the unit, which a channel with a wrong one does not have.
  if (unit_of(file.header.inputs[*electrode->input], file.options).name !=
      response_unit(electrode->clamp)) {
    return "PatchClampSeries";
  }
  return electrode->clamp == SeriesKind::current_clamp ? "CurrentClampSeries"
                                                       : "VoltageClampSeries";
}

/// What the header says about an input and NWB has no field for.
std::string settings_text(const Header& header, const Input& input, const Electrode* electrode) {
  std::string text;
  if (input.telegraph && input.telegraph->filter > 0) {
    text += fmt::format(" The amplifier's low-pass filter was at {}.",
                        format_quantity(input.telegraph->filter, units::hertz));
  }
  if (electrode != nullptr && electrode->output) {
    const Output& output = header.outputs[*electrode->output];
    text += fmt::format(" The holding level of output \"{}\" was {} {}.", output.name,
                        output.holding, output.unit);
  } else if (electrode != nullptr) {
    text += " The holding levels of the outputs were " +
            joined(header.outputs, ", ",
                   [](const Output& output) {
                     return fmt::format("{} {} (\"{}\")", output.holding, output.unit, output.name);
                   }) +
            ".";
  }
  return text;
}

class Importer {
 public:
  Importer(const h5::Object& root, const Timeline& timeline, const Protocol& session)
      : root_(root),
        timeline_(timeline),
        types_(root),
        creator_(root, session),
        acquisition_(*root.child("acquisition")),
        has_several_electrodes_(std::ranges::any_of(timeline.files, [](const PlacedFile& placed) {
          return placed.file.contents().electrodes.size() > 1;
        })) {}

  void write(AbfImport& result, const Progress& progress) {
    std::size_t total = 0;
    for (const PlacedFile& placed : timeline_.files) {
      total += placed.file.contents().header.sweeps.size();
    }
    for (const PlacedFile& placed : timeline_.files) {
      const AbfFile::Contents& file = placed.file.contents();
      creator_.recordings().begin_run(file.header.protocol.empty() ? no_protocol_name
                                                                   : file.header.protocol);
      for (std::size_t k = 0; k < file.header.sweeps.size(); ++k) {
        const SweepOfFile sweep{file, k, ++result.sweeps,
                                round_decimal(placed.time + file.header.sweeps[k].time, 0),
                                fmt::format("sweep {} of {}", k + 1, short_name(placed.file))};
        write_commands(sweep);
        write_inputs(sweep);
        result.stimulus_series += file.commands.size();
        result.recorded_series += file.header.inputs.size();
        if (progress) {
          progress(result.sweeps, total);
        }
      }
    }
    write_tags();
    creator_.finish();
  }

 private:
  struct SweepOfFile {
    const AbfFile::Contents& file;
    std::size_t place;
    std::uint64_t number;  ///< in the session
    double time;
    std::string origin;

    /// The names of channels may have characters that those of series must not.
    [[nodiscard]] std::string name(const std::string& channel, bool has_others,
                                   std::set<std::string>& taken) const {
      return group_name(name_of_sweep(number, has_others ? channel : ""), taken);
    }
  };

  /// A cell with one electrode keeps it, even if its files record on different inputs.
  [[nodiscard]] std::string electrode_name(const AbfFile::Contents& file,
                                           std::size_t electrode) const {
    return has_several_electrodes_ ? file.electrode_name(electrode) : "";
  }

  void write_commands(const SweepOfFile& at) {
    const std::vector<Command>& commands = at.file.commands;
    std::set<std::string> taken;
    for (std::size_t i = 0; i < commands.size(); ++i) {
      const Command& command = commands[i];
      Sweep sweep = at.file.protocol.sweeps[at.place * commands.size() + i];
      sweep.description =
          fmt::format("The command of output \"{}\" in {}, built from its protocol.{}",
                      command.name, at.origin, command.output ? "" : " High is 1.");
      sweep.starting_time = at.time;
      sweep.electrode = command.electrode ? electrode_name(at.file, *command.electrode) : "";
      creator_.add(sweep, at.name(command.name, commands.size() > 1, taken), at.number);
    }
  }

  void write_inputs(const SweepOfFile& at) {
    const Header& header = at.file.header;
    const std::vector<Electrode>& electrodes = at.file.electrodes;
    std::set<std::string> taken;
    std::vector<h5::Object> all;
    for (std::size_t i = 0; i < header.inputs.size(); ++i) {
      const Input& input = header.inputs[i];
      const auto found = std::ranges::find(electrodes, std::optional(i), &Electrode::input);
      const Electrode* electrode = found == electrodes.end() ? nullptr : &*found;
      const h5::Object& series = all.emplace_back(
          types_.set_type(acquisition_.create_group(at.name(input.name, true, taken)), "core",
                          response_type(at.file, electrode)));
      series.set_attribute("description",
                           h5::Data::text(fmt::format(
                               "Input \"{}\" in {}{}.{}", input.name, at.origin,
                               header.program.empty() ? "" : ", recorded by " + header.program,
                               settings_text(header, input, electrode))));
      series.set_attribute("comments",
                           h5::Data::text(header.comment.empty() ? "no comments" : header.comment));
      write_starting_time(series, at.time, header.rate);
      if (electrode != nullptr) {
        creator_.recordings().add_response(creator_.join_electrode(
            series, header.protocol, at.number, header.sweeps[at.place].length,
            electrode_name(at.file, static_cast<std::size_t>(found - electrodes.begin()))));
      }
    }
    copy_sweep(at.file, at.place, all, samples_);
  }

  void write_tags() const {
    std::vector<Tag> tags;
    for (const PlacedFile& placed : timeline_.files) {
      for (const Tag& tag : placed.file.contents().header.tags) {
        tags.push_back({round_decimal(placed.time + tag.time, 0), tag.comment});
      }
    }
    if (tags.empty()) {
      return;
    }
    std::ranges::stable_sort(tags, {}, &Tag::time);
    std::vector<double> times;
    std::vector<std::string> comments;
    std::ranges::transform(tags, std::back_inserter(times), &Tag::time);
    std::ranges::transform(tags, std::back_inserter(comments), &Tag::comment);
    const h5::Object table = TableWriter(root_).write(
        root_.create_group("events"), "tags", "EventsTable",
        "The tags that were set during the recordings.", tags.size(),
        {{.name = "timestamp",
          .description = "When the tag was set.",
          .values = h5::Data::numbers(times),
          .nwb_type = "TimestampVectorData"},
         {"annotation", "The comment of the tag.", h5::Data::texts(comments)}});
    table.child("timestamp")->set_attribute("unit", h5::Data::text("seconds"));
  }

  h5::Object root_;
  const Timeline& timeline_;
  TypeWriter types_;
  FileCreator creator_;
  h5::Object acquisition_;
  h5::DeflatedWriter samples_;
  bool has_several_electrodes_;
};

std::vector<AbfFile> open_files(const std::vector<std::filesystem::path>& paths,
                                const std::filesystem::path& output, const AbfOptions& options) {
  if (paths.empty()) {
    throw InputError("there is no ABF file to import");
  }
  std::vector<AbfFile> files;
  std::set<decltype(io::FileStatus::identity)> seen;
  for (const auto& path : paths) {
    files.emplace_back(path, options);
    refuse_same_file(path, output);
    if (const auto status = io::status_of(path); status && !seen.insert(status->identity).second) {
      throw InputError(path.string() + ": is given twice");
    }
  }
  // Leaving out the name after -o would otherwise cost the first recording of a list.
  if (lower_case(output.extension().string()) == ".abf") {
    throw InputError(output.string() +
                     ": is the name of an ABF file; the output should end in .nwb");
  }
  return files;
}

}  // namespace
}  // namespace abf

AbfImport import_abf(const std::vector<std::filesystem::path>& files,
                     const std::filesystem::path& output, const AbfImportOptions& options) {
  AbfImport result;
  std::vector<AbfFile> opened = abf::open_files(files, output, options.abf);
  for (const AbfFile& file : opened) {
    for (const std::string& note : file.notes()) {
      result.notes.push_back(file.contents().source->name() + ": " + note);
    }
  }
  Metadata metadata = options.metadata;
  const std::vector<std::string> start = metadata["session"]["start_time"];
  const abf::Timeline timeline =
      abf::place_files(std::move(opened), start.empty() ? "" : start.front(), result.notes);
  const Protocol session{.metadata = abf::complete_metadata(std::move(metadata), timeline)};
  OutputFile target(output, options.overwrite);
  {
    const h5::File file(target.temporary_path(), h5::File::Mode::create, output.string());
    abf::Importer(file.root(), timeline, session).write(result, options.progress);
    file.flush();
  }
  target.commit();
  return result;
}

}  // namespace nwbstim
