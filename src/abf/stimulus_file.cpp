// Clampex plays the numbers of a stimulus file one for each sample, whatever unit and rate the file
// states. It multiplies them by a scale and adds an offset. The first and the last 1/64 of the
// sweep stay at the holding level, and hide that part of the file.
#include "abf/stimulus_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/family.hpp>
#include <nwbstim/infer.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/shapes.hpp>

#include "abf/components.hpp"
#include "abf/samples.hpp"
#include "abf/text_stimulus.hpp"

namespace nwbstim::abf {
namespace {

namespace fs = std::filesystem;

/// The sweeps that a file offers, in the unit of the output. Sweep k of a run plays the k-th, and
/// they start again after the last.
using Waveforms = std::vector<Trace>;

Trace scaled(Trace trace, double scale, double offset) {
  trace.precision = {trace.precision.step * std::abs(scale), trace.precision.relative,
                     trace.precision.offset * scale + offset};
  trace.read_samples = [=, read = trace.read_samples](std::int64_t first, std::span<double> out) {
    read(first, out);
    std::ranges::transform(out, out.begin(), [&](double value) { return value * scale + offset; });
  };
  return trace;
}

Waveforms read_binary_stimulus(const fs::path& path, int channel) {
  const auto source = std::make_shared<const Source>(path);
  const Header header = read_header(*source);
  const auto input = header.inputs.size() == 1
                         ? header.inputs.begin()
                         : std::ranges::find(header.inputs, channel, &Input::number);
  if (input == header.inputs.end()) {
    source->fail(fmt::format("has no input {}, which the protocol plays", channel));
  }
  Waveforms sweeps;
  for (std::size_t k = 0; k < header.sweeps.size(); ++k) {
    sweeps.push_back(input_trace(source, header,
                                 static_cast<std::size_t>(input - header.inputs.begin()), k, {}));
  }
  return sweeps;
}

Waveforms read_stimulus(const fs::path& path, const StimulusFile& settings) {
  Waveforms sweeps = looks_like_abf(path) ? read_binary_stimulus(path, settings.input)
                                          : read_text_stimulus(path, settings.input);
  if (settings.sweep > std::ssize(sweeps)) {
    throw InputError(fmt::format("{}: has {} sweeps, but the protocol plays sweep {}",
                                 path.string(), sweeps.size(), settings.sweep));
  }
  if (settings.sweep > 0) {
    sweeps = {Trace(sweeps[static_cast<std::size_t>(settings.sweep - 1)])};
  }
  for (Trace& sweep : sweeps) {
    sweep = scaled(sweep, settings.scale, settings.offset);
  }
  return sweeps;
}

/// Empty if the recording has no copy whose layout is certain.
Waveforms read_copy(const Source& source, const Header& header, const StimulusFile& settings) {
  const std::int64_t length = header.planned_length;
  if (settings.copy_offset <= 0 || settings.copy_sweeps <= 0 ||
      !std::isnormal(settings.count_size) || !std::isfinite(settings.count_zero)) {
    return {};
  }
  std::int64_t end = source.size();
  for (const std::int64_t offset : header.section_offsets) {
    end = offset > settings.copy_offset ? std::min(end, offset) : end;
  }
  source.require({settings.copy_offset, 2 * length, settings.copy_sweeps},
                 "the copy of the stimulus file");
  // Some versions store each count once for each input channel.
  const std::int64_t n_inputs = std::ssize(header.inputs);
  const std::int64_t room = (end - settings.copy_offset) / (2 * length * settings.copy_sweeps);
  const auto repeats = static_cast<std::size_t>(room >= n_inputs ? n_inputs : 1);
  const auto n_played = std::min(settings.copy_sweeps, std::ssize(header.sweeps));
  Waveforms sweeps;
  std::string bytes(2 * repeats * static_cast<std::size_t>(length), '\0');
  for (std::int64_t k = 0; k < n_played; ++k) {
    source.read(settings.copy_offset + k * std::ssize(bytes), bytes);
    const Record counts(bytes);
    std::vector<double> values;
    for (std::size_t i = 0; i < bytes.size() / 2; ++i) {
      if (i % repeats == 0) {
        values.push_back(counts.int16(2 * i) * settings.count_size + settings.count_zero);
      } else if (counts.int16(2 * i) != counts.int16(2 * i - 2)) {
        return {};
      }
    }
    sweeps.push_back(make_trace(std::move(values), header.rate, {},
                                {std::abs(settings.count_size), 0, settings.count_zero}));
  }
  return sweeps;
}

/// The samples of a sweep that are not hidden by the holding level.
std::vector<double> played_part(const Header& header, const Trace& waveform) {
  const std::int64_t begin = lead_in(header);
  const std::int64_t end = std::min(waveform.n_samples, header.planned_length - begin);
  std::vector<double> values(static_cast<std::size_t>(std::max<std::int64_t>(0, end - begin)));
  if (!values.empty()) {
    waveform.read_samples(begin, values);
  }
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
    throw UnknownCommand("its stimulus file has a value that is not a number");
  }
  return values;
}

bool agrees_with_copy(const Header& header, const Waveforms& file, const Waveforms& copy) {
  for (std::size_t k = 0; k < copy.size(); ++k) {
    const std::vector<double> played = played_part(header, copy[k]);
    const std::vector<double> offered = played_part(header, file[k % file.size()]);
    for (std::size_t i = 0; i < std::min(played.size(), offered.size()); ++i) {
      // The copy is rounded to a whole count, in either direction.
      if (std::abs(played[i] - offered[i]) > copy[k].precision.step) {
        return false;
      }
    }
  }
  return true;
}

/// Empty if it is not there. The path in the header is of another computer, so only its name
/// counts.
fs::path find_stimulus(const Source& source, const std::string& name, const fs::path& given) {
  std::error_code ignored;
  if (!given.empty() && !fs::is_directory(given, ignored)) {
    return given;
  }
  const fs::path folder = given.empty() ? fs::path(source.name()).parent_path() : given;
  const fs::path path = folder / fs::path(std::u8string(name.begin(), name.end()));
  return fs::is_regular_file(path, ignored) ? path : fs::path();
}

Waveforms choose_waveforms(const Source& source, const Header& header, const Output& output,
                           const AbfOptions& options, std::vector<std::string>& notes) {
  const std::string name = file_name_of(output.file.path);
  const fs::path path = find_stimulus(source, name, options.stimulus_file);
  Waveforms copy = read_copy(source, header, output.file);
  if (path.empty()) {
    if (copy.empty()) {
      throw UnknownCommand(fmt::format(
          "it played the stimulus file \"{}\", which was not found; give it with `stimulus_file`",
          name));
    }
    notes.push_back(fmt::format(
        "the stimulus file \"{}\" was not found, so the coarser copy in the recording is used; "
        "`stimulus_file` gives the file",
        name));
    return copy;
  }
  Waveforms file = read_stimulus(path, output.file);
  if (agrees_with_copy(header, file, copy)) {
    return file;
  }
  notes.push_back(
      fmt::format("{} is not the waveform that \"{}\" played, so the copy in the recording is used",
                  path.string(), output.name));
  return copy;
}

/// Formulas where they give every sample, and else the samples themselves.
std::vector<Component> describe_waveform(const Header& header, const Trace& waveform,
                                         double holding, const ChannelUnit& unit) {
  std::vector<double> values = played_part(header, waveform);
  if (values.empty()) {
    return {};
  }
  std::ranges::transform(values, values.begin(),
                         [&](double value) { return (value - holding) * unit.scale; });
  const Precision& stored = waveform.precision;
  const Inference found = infer(make_trace(values, header.rate, unit.name,
                                           {stored.step * std::abs(unit.scale), stored.relative,
                                            (stored.offset - holding) * unit.scale}));
  const double start = static_cast<double>(lead_in(header)) / header.rate;
  const double duration = static_cast<double>(values.size()) / header.rate;
  if (found.fit.verdict != Verdict::exact || found.sampled_fraction > 0) {
    return {Sampled{.name = "stimulus file",
                    .start_time = start,
                    .sample_rate = header.rate,
                    .values = std::move(values)}};
  }
  // Inference leaves open what goes on past the last sample. Here it must end with the file.
  std::vector<Component> components;
  bool is_cut = false;
  for (const Component& component : found.stimulus.components()) {
    const auto offset = component.as<Offset>();
    components.push_back(offset ? Component(SquarePulse{.name = "base",
                                                        .start_time = offset->start_time,
                                                        .duration = duration - offset->start_time,
                                                        .amplitude = offset->amplitude})
                                : component.with_role(""));
    is_cut = is_cut || components.back().begin_time() * header.rate < -0.5 ||
             (components.back().end_time() - duration) * header.rate >= 0.5;
  }
  if (is_cut) {
    return {Product{
        .name = "stimulus file",
        .start_time = start,
        .unit_factor = "waveform",
        .components = {Sum{.name = "waveform", .components = std::move(components)},
                       SquarePulse{.name = "window", .duration = duration, .amplitude = 1}}}};
  }
  for (Component& component : components) {
    component = component.with_start_time(round_decimal(start + component.start_time(), 0));
  }
  return components;
}

}  // namespace

std::vector<Stimulus> describe_stimulus_file(const Source& source, const Header& header,
                                             const Output& output, const AbfOptions& options,
                                             std::vector<std::string>& notes) {
  if (header.planned_length < 1 ||
      header.planned_length > static_cast<std::int64_t>(limits::array_values)) {
    throw UnknownCommand(fmt::format("it played a file for {} samples, but the limit is {}",
                                     header.planned_length, limits::array_values));
  }
  Output resting = output;
  resting.epochs.clear();
  const std::vector<Course> courses = analog_courses(header, resting);
  if (output.keeps_last_level) {
    notes.push_back(fmt::format(
        "\"{}\" is set to keep its last level, which is not supported with a stimulus file; it is "
        "described as returning to the holding level",
        output.name));
  }
  const ChannelUnit unit = unit_of(output, options);
  const Waveforms waveforms = choose_waveforms(source, header, output, options, notes);
  // Sweeps that play the same share their components, which may hold many samples.
  std::map<std::pair<const Trace*, double>, std::size_t> known;
  std::vector<Stimulus> distinct;
  std::vector<std::size_t> places;
  for (std::size_t k = 0; k < courses.size(); ++k) {
    const std::size_t place = place_in_run(header, k);
    const double holding = courses[k].holding;
    const Trace* played =
        sits_out(header, output, place) ? nullptr : &waveforms[place % waveforms.size()];
    const auto [entry, is_new] = known.try_emplace({played, holding}, distinct.size());
    places.push_back(entry->second);
    if (is_new) {
      std::vector<Component> components = played == nullptr
                                              ? std::vector<Component>{}
                                              : describe_waveform(header, *played, holding, unit);
      if (holding != 0) {
        components.push_back(holding_at(unit.to_si(holding)));
      }
      distinct.emplace_back(std::move(components), unit.name);
    }
  }
  distinct = with_roles(std::move(distinct));
  std::vector<Stimulus> stimuli;
  std::ranges::transform(places, std::back_inserter(stimuli),
                         [&](std::size_t i) { return distinct[i]; });
  return stimuli;
}

}  // namespace nwbstim::abf
