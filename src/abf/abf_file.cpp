#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <nwbstim/render.hpp>
#include <nwbstim/text.hpp>
#include <nwbstim/url.hpp>

#include "abf/contents.hpp"
#include "abf/samples.hpp"
#include "formats/document.hpp"
#include "support/series_names.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace abf {
namespace {

std::string command_series_name(const AbfFile::Contents& contents, std::size_t sweep,
                                const Command& command) {
  return name_of_sweep(sweep + 1, contents.commands.size() > 1 ? command.name : "");
}

bool is_selected(const Series& series, const Selection& selection) {
  const auto matches = [](const std::string& pattern, const std::string& text) {
    return pattern.empty() || matches_glob(pattern, text);
  };
  return matches(selection.pattern, series.name) &&
         matches(selection.electrode, series.electrode) &&
         matches(selection.protocol_name, series.stimulus_description) &&
         (!selection.sweep || selection.sweep == series.sweep_number);
}

/// The sweep and the command that a series stands for.
std::pair<std::size_t, const Command*> locate(const AbfFile::Contents& contents,
                                              const Series& series) {
  const std::size_t sweep = series.sweep_number.value_or(0) - 1;
  for (const Command& command : contents.commands) {
    if (sweep < command.sweeps.size() &&
        command_series_name(contents, sweep, command) == series.name) {
      return {sweep, &command};
    }
  }
  contents.source->fail(fmt::format("has no series \"{}\"", series.name));
}

}  // namespace
}  // namespace abf

AbfFile::AbfFile(const std::filesystem::path& path, const AbfOptions& options)
    : contents_(std::make_shared<const Contents>(std::make_shared<abf::Source>(path), options)) {}

AbfFile AbfFile::parse(std::string bytes, std::string source, const AbfOptions& options) {
  return AbfFile(std::make_shared<const Contents>(
      std::make_shared<abf::Source>(std::move(bytes), std::move(source)), options));
}

const Protocol& AbfFile::protocol() const {
  if (contents_->commands.empty()) {
    throw CheckError(fmt::format(
        "{}: has no command, since {}; its inputs are {}", contents_->source->name(),
        contents_->header.mode == abf::Mode::episodic ? "no output played a waveform that is known"
                                                      : "it was not recorded in episodic mode",
        joined(inputs(), ", ", quote)));
  }
  return contents_->protocol;
}

std::vector<Series> AbfFile::series(const Selection& selection) const {
  const std::vector<abf::Command>& commands = contents_->commands;
  std::vector<Series> chosen;
  for (std::size_t i = 0; i < contents_->protocol.sweeps.size(); ++i) {
    const Sweep& sweep = contents_->protocol.sweeps[i];
    const std::size_t k = i / commands.size();
    const abf::Command& command = commands[i % commands.size()];
    const std::string name = abf::command_series_name(*contents_, k, command);
    Series series{
        .path = name,
        .name = name,
        .kind = sweep.kind,
        .stimulus_description = sweep.name,
        .unit = sweep.stimulus.unit(),
        .rate = sweep.rate,
        .n_samples = contents_->header.sweeps[k].length,
        .duration = sweep.duration,
        .starting_time = contents_->header.sweeps[k].time,
        .sweep_number = k + 1,
        .stimulus = sweep.stimulus,
        .electrode = command.electrode && sweep.electrode.empty() ? "electrode" : sweep.electrode};
    if (abf::is_selected(series, selection)) {
      chosen.push_back(std::move(series));
    }
  }
  return chosen;
}

std::vector<Series> AbfFile::require_series(const Selection& selection) const {
  std::ignore = protocol();
  std::vector<Series> chosen = series(selection);
  if (chosen.empty()) {
    const std::vector<Series> all = series();
    throw CheckError(fmt::format(
        "{}: no series is selected; it has sweeps 1 to {}, named \"{}\" to \"{}\"",
        contents_->source->name(), *all.back().sweep_number, all.front().name, all.back().name));
  }
  return chosen;
}

Trace AbfFile::trace(const Series& series) const {
  const auto [sweep, command] = abf::locate(*contents_, series);
  const abf::Header& header = contents_->header;
  return as_trace(command->sweeps[sweep], {header.rate, header.sweeps[sweep].length}, series.name);
}

std::optional<Trace> AbfFile::response(const Series& series) const {
  const auto [sweep, command] = abf::locate(*contents_, series);
  const auto input =
      command->electrode ? contents_->electrodes[*command->electrode].input : std::nullopt;
  if (!input) {
    return std::nullopt;
  }
  return abf::input_trace(contents_->source, contents_->header, *input, sweep,
                          abf::unit_of(contents_->header.inputs[*input], contents_->options));
}

std::vector<std::string> AbfFile::inputs() const {
  std::vector<std::string> names;
  std::ranges::transform(contents_->header.inputs, std::back_inserter(names), &abf::Input::name);
  return names;
}

std::vector<Trace> AbfFile::recorded(const std::string& input) const {
  const abf::Header& header = contents_->header;
  if (input.empty() && header.inputs.size() > 1) {
    contents_->source->fail(
        fmt::format("choose the input that recorded the stimulus with `input`; it has {}",
                    joined(header.inputs, ", ", [](const abf::Input& channel) {
                      return fmt::format("{} ({})", quote(channel.name), channel.unit);
                    })));
  }
  const std::size_t place =
      input.empty() ? 0 : abf::find_input(header, input, contents_->source->name() + ": `input`");
  const abf::ChannelUnit unit = abf::unit_of(header.inputs[place], contents_->options);
  std::vector<Trace> traces;
  traces.reserve(header.sweeps.size());
  for (std::size_t k = 0; k < header.sweeps.size(); ++k) {
    traces.push_back(abf::input_trace(contents_->source, header, place, k, unit));
  }
  return traces;
}

const std::vector<std::string>& AbfFile::notes() const { return contents_->notes; }

bool looks_like_abf(const std::filesystem::path& path) {
  if (lower_case(file_name_of(path).extension().string()) == ".abf") {
    return true;
  }
  // Reading from a pipe would take those bytes from its real reader.
  std::array<char, 4> start{};
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored)) {
    std::ifstream(path, std::ios::binary).read(start.data(), start.size());
  }
  const std::string_view signature(start.data(), start.size());
  return signature == "ABF " || signature == "ABF2";
}

}  // namespace nwbstim
