// From the header of an ABF file to its protocol.
#include "abf/contents.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/limits.hpp>

#include "abf/components.hpp"
#include "abf/stimulus_file.hpp"
#include "formats/document.hpp"
#include "support/strings.hpp"

namespace nwbstim {

AbfFile::Contents::Contents(std::shared_ptr<const abf::Source> bytes, AbfOptions given)
    : source(std::move(bytes)),
      options(std::move(given)),
      header(abf::read_header(*source)),
      notes(header.notes) {
  try {
    check_unit_options();
    electrodes = abf::pair_channels(header, options, notes);
  } catch (const InputError& error) {
    source->fail(error.what());
  }
  for (std::size_t i = 0; i < header.outputs.size(); ++i) {
    if (abf::gives_command(header, header.outputs[i])) {
      add_analog_command(i);
    }
  }
  if (header.mode == abf::Mode::episodic && header.digital.is_on) {
    add_digital_commands();
  }
  write_protocol();
}

void AbfFile::Contents::check_unit_options() const {
  std::vector<abf::Channel> channels(header.inputs.begin(), header.inputs.end());
  channels.insert(channels.end(), header.outputs.begin(), header.outputs.end());
  for (const std::string& option : options.units) {
    const std::string name = abf::split_option(option, "`units`", "NAME=UNIT").first;
    const auto channel = std::ranges::find(channels, name, &abf::Channel::name);
    if (channel == channels.end()) {
      throw InputError(fmt::format(
          "`units`: there is no channel \"{}\"; the file has {}", name,
          joined(channels, ", ", [](const abf::Channel& other) { return quote(other.name); })));
    }
    std::ignore = abf::unit_of(*channel, options);
  }
}

void AbfFile::Contents::add_analog_command(std::size_t place) {
  const abf::Output& output = header.outputs[place];
  abf::Command command{output.name, place};
  const auto electrode =
      std::ranges::find(electrodes, std::optional(place), &abf::Electrode::output);
  if (electrode != electrodes.end()) {
    command.electrode = static_cast<std::size_t>(electrode - electrodes.begin());
  }
  const abf::ChannelUnit unit = abf::unit_of(output, options);
  try {
    if (output.waveform == abf::Output::Waveform::file) {
      command.sweeps = abf::describe_stimulus_file(*source, header, output, options, notes);
    } else if (output.waveform == abf::Output::Waveform::epochs) {
      const std::vector<abf::Course> courses = abf::analog_courses(header, output);
      command.sweeps = abf::describe_courses(courses, header.rate, unit);
      if (std::ranges::any_of(courses, [](const abf::Course& course) {
            return !course.stretches.empty() && course.stretches.back().end() > course.length;
          })) {
        notes.push_back(fmt::format(
            "the epochs of \"{}\" go on past the end of a sweep; if the start of the sweeps was "
            "cut off in Clampfit, the times of the command are wrong",
            output.name));
      }
    } else {
      throw abf::UnknownCommand(
          fmt::format("the source of its waveform is {}, which is not supported",
                      static_cast<int>(output.waveform)));
    }
  } catch (const abf::UnknownCommand& error) {
    notes.push_back(
        fmt::format("the command of \"{}\" is left out: {}", output.name, error.what()));
    return;
  }
  if (unit.name == "unknown") {
    notes.push_back(fmt::format(
        "output \"{0}\" has no clear unit; `units` \"{0}=UNIT\" gives it one", output.name));
  }
  commands.push_back(std::move(command));
}

void AbfFile::Contents::add_digital_commands() {
  try {
    std::vector<abf::Command> lines;
    for (const auto& [line, courses] : abf::digital_courses(header)) {
      std::string name = fmt::format("digital {}", line);
      while (std::ranges::count(commands, name, &abf::Command::name) > 0) {
        name += '_';
      }
      lines.push_back(
          {.name = std::move(name),
           .sweeps = abf::describe_courses(courses, header.rate, {std::string(units::none)})});
    }
    std::ranges::move(lines, std::back_inserter(commands));
  } catch (const abf::UnknownCommand& error) {
    notes.push_back(fmt::format("the digital outputs are left out: {}", error.what()));
  }
}

std::string AbfFile::Contents::electrode_name(std::size_t electrode) const {
  const abf::Electrode& channels = electrodes[electrode];
  return channels.input
             ? fmt::format("electrode_{}", header.inputs[*channels.input].number)
             : fmt::format("electrode_of_output_{}", header.outputs[*channels.output].number);
}

void AbfFile::Contents::write_protocol() {
  if (header.sweeps.size() * commands.size() > limits::sweeps) {
    source->fail(fmt::format("{} sweeps on {} outputs are beyond the limit of {} series",
                             header.sweeps.size(), commands.size(), limits::sweeps));
  }
  if (!commands.empty() && header.sweeps_per_run > 0 &&
      std::ssize(header.sweeps) > header.sweeps_per_run) {
    notes.push_back(fmt::format(
        "it has {} sweeps, and its protocol {}; the further ones are taken for repeats of it",
        header.sweeps.size(), header.sweeps_per_run));
  }
  const auto varies = [](const abf::Command& command) {
    return command.sweeps.front() != command.sweeps.back();
  };
  if (!header.editor.empty() && std::ssize(header.sweeps) < header.sweeps_per_run &&
      (header.sweeps.size() == 1 ? !commands.empty() : std::ranges::any_of(commands, varies))) {
    notes.push_back(fmt::format(
        "{} saved it with {} of the protocol's {} sweeps; they are taken for the first ones",
        header.editor, header.sweeps.size(), header.sweeps_per_run));
  }
  for (std::size_t k = 0; k < header.sweeps.size(); ++k) {
    for (const abf::Command& command : commands) {
      Sweep sweep{.name = header.protocol,
                  .kind = command.electrode ? electrodes[*command.electrode].clamp
                                            : SeriesKind::time_series,
                  .stimulus = command.sweeps[k],
                  .rate = header.rate,
                  .duration = static_cast<double>(header.sweeps[k].length) / header.rate,
                  .channel = commands.size() > 1 ? command.name : "",
                  .simultaneous = &command != &commands.front()};
      if (!sweep.simultaneous) {
        sweep.starting_time = header.sweeps[k].time;
      }
      if (command.electrode && electrodes.size() > 1) {
        sweep.electrode = electrode_name(*command.electrode);
      }
      protocol.sweeps.push_back(std::move(sweep));
    }
  }
}

}  // namespace nwbstim
