// The rules are those of Axon's own library for reading ABF.
#include "abf/course.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <nwbstim/limits.hpp>
#include <nwbstim/rounding.hpp>
#include <utility>

namespace nwbstim::abf {
namespace {

/// The epochs of an output that take time in this sweep, with their own levels.
std::vector<Stretch> timed_epochs(const Header& header, const Output& output,
                                  const ListedValues& list, std::size_t place) {
  std::vector<Stretch> stretches;
  std::int64_t begin = lead_in(header);
  for (const Epoch& epoch : output.epochs) {
    const int n = epoch.number;
    const std::int64_t length =
        list.samples(Varied::length, n, place,
                     epoch.length + static_cast<std::int64_t>(place) * epoch.length_increment);
    if (length <= 0) {
      continue;
    }
    const double level = round_decimal(
        epoch.level + static_cast<double>(place) * epoch.level_increment, epoch.level, 15);
    stretches.push_back({.epoch = n,
                         .type = epoch.type,
                         .begin = begin,
                         .length = length,
                         .level = list.number(Varied::level, n, place, level),
                         .period = list.samples(Varied::period, n, place, epoch.period),
                         .width = list.samples(Varied::width, n, place, epoch.width)});
    begin += length;
  }
  return stretches;
}

/// The work grows with this, and a damaged header can make it large in a small file.
void check_size(const Header& header, std::size_t per_sweep) {
  if (header.sweeps.size() * per_sweep > limits::protocol_components) {
    throw UnknownCommand(fmt::format("{} sweeps of {} epochs are beyond the limit of {} in all",
                                     header.sweeps.size(), per_sweep, limits::protocol_components));
  }
}

void check_epochs(const Output& output) {
  for (const Epoch& epoch : output.epochs) {
    if (epoch.type < EpochType::step || epoch.type > EpochType::biphasic) {
      throw UnknownCommand(fmt::format("it has an epoch of type {}, which is not supported",
                                       static_cast<int>(epoch.type)));
    }
    if (!std::isfinite(epoch.level + epoch.level_increment)) {
      throw UnknownCommand("the level of one of its epochs is not a number");
    }
  }
}

/// The epochs that time the digital lines in one sweep, and the pattern of each.
struct DigitalSweep {
  unsigned holding = 0;
  unsigned last = 0;
  std::vector<std::pair<Stretch, Pattern>> epochs{};
};

std::vector<DigitalSweep> digital_sweeps(const Header& header) {
  const DigitalOutputs& digital = header.digital;
  const ListedValues list(header.output(digital.timing_output));
  const std::array alternating_lists{ListedValues(digital.alternates ? header.output(0) : nullptr),
                                     ListedValues(digital.alternates ? header.output(1) : nullptr)};
  std::vector<DigitalSweep> sweeps;
  for (std::size_t k = 0; k < header.sweeps.size(); ++k) {
    const std::size_t place = place_in_run(header, k);
    const int number = digital.alternates ? static_cast<int>(place % 2) : digital.timing_output;
    const Output* timing = header.output(number);
    if (timing == nullptr) {
      throw UnknownCommand(fmt::format("they follow output {}, which the file lacks", number));
    }
    check_size(header, timing->epochs.size());
    DigitalSweep sweep;
    sweep.holding = digital.keeps_last_level && place > 0
                        ? sweeps.back().last
                        : list.pattern(Varied::digital_holding, 0, place, {digital.holding}).high;
    const auto& patterns =
        number == digital.timing_output ? digital.patterns : digital.alternate_patterns;
    for (const Stretch& stretch : timed_epochs(
             header, *timing, digital.alternates ? alternating_lists.at(place % 2) : list, place)) {
      const Pattern usual =
          patterns.contains(stretch.epoch) ? patterns.at(stretch.epoch) : Pattern{};
      sweep.epochs.emplace_back(stretch,
                                list.pattern(Varied::pattern, stretch.epoch, place, usual));
    }
    sweep.last = digital.keeps_last_level && !sweep.epochs.empty() ? sweep.epochs.back().second.high
                                                                   : sweep.holding;
    sweeps.push_back(std::move(sweep));
  }
  return sweeps;
}

Course line_course(const Header& header, const DigitalSweep& sweep, unsigned line) {
  const auto bit = [&](unsigned lines) { return static_cast<double>((lines >> line) & 1U); };
  Course course{0, bit(sweep.holding), bit(sweep.holding), bit(sweep.last)};
  for (auto [stretch, pattern] : sweep.epochs) {
    stretch.type = bit(pattern.train) != 0 ? EpochType::pulses : EpochType::step;
    stretch.level = bit(pattern.high);
    if (stretch.type == EpochType::pulses) {
      const double inactive = bit(sweep.holding | pattern.high);
      stretch.from = header.digital.trains_are_high ? inactive : 1;
      stretch.level = header.digital.trains_are_high ? 1 : inactive;
      stretch.cuts_last_pulse = true;
    }
    course.stretches.push_back(stretch);
  }
  return course;
}

}  // namespace

std::int64_t lead_in(const Header& header) {
  return std::max<std::int64_t>(1, header.planned_length / 64);
}

std::size_t place_in_run(const Header& header, std::size_t sweep) {
  return header.sweeps_per_run > 0 ? sweep % static_cast<std::size_t>(header.sweeps_per_run)
                                   : sweep;
}

bool sits_out(const Header& header, const Output& output, std::size_t place) {
  return header.outputs_alternate && output.number == (place % 2 == 0 ? 1 : 0);
}

std::vector<Course> analog_courses(const Header& header, const Output& output) {
  check_size(header, output.epochs.size());
  check_epochs(output);
  const ListedValues list(&output);
  const Output* other = header.output(1 - output.number);
  const bool other_varies_holding =
      other != nullptr && other->user_list &&
      other->user_list->parameter == static_cast<int>(Varied::other_holding);
  const ListedValues other_list(other_varies_holding ? other : nullptr);
  std::vector<Course> courses;
  for (std::size_t k = 0; k < header.sweeps.size(); ++k) {
    const std::size_t place = place_in_run(header, k);
    Course course{header.sweeps[k].length};
    course.holding = output.keeps_last_level && !output.has_conditioning && place > 0
                         ? courses.back().last_level
                         : other_list.number(Varied::other_holding, 0, place, output.holding);
    const bool waits_after_train =
        output.has_conditioning &&
        list.number(Varied::post_train_period, 0, place, output.post_train_period) > 0;
    course.first_level =
        waits_after_train ? list.number(Varied::post_train_level, 0, place, output.post_train_level)
                          : course.holding;
    if (!std::isfinite(course.holding + course.first_level)) {
      throw UnknownCommand("its holding level is not a number");
    }
    if (!sits_out(header, output, place)) {
      course.stretches = timed_epochs(header, output, list, place);
    }
    // Each epoch starts from the level of the one before, even if that was a train.
    double reached = course.first_level;
    for (Stretch& stretch : course.stretches) {
      stretch.from = std::exchange(reached, stretch.level);
    }
    course.last_level = output.keeps_last_level ? reached : course.holding;
    courses.push_back(std::move(course));
  }
  return courses;
}

std::map<unsigned, std::vector<Course>> digital_courses(const Header& header) {
  const std::vector<DigitalSweep> sweeps = digital_sweeps(header);
  // Epochs switch the first four lines on every digitizer. Where they can switch more, a line that
  // no pattern names cannot be told from one that only rests at its holding level.
  constexpr unsigned always_switched = 0xF;
  unsigned switched = 0;
  std::size_t most_stretches = 0;
  for (const DigitalSweep& sweep : sweeps) {
    for (const auto& [stretch, pattern] : sweep.epochs) {
      switched |= pattern.high | pattern.train | (sweep.holding & always_switched);
    }
    most_stretches = std::max(most_stretches, sweep.epochs.size());
  }
  check_size(header, most_stretches * static_cast<std::size_t>(std::popcount(switched)));
  std::map<unsigned, std::vector<Course>> lines;
  for (unsigned line = 0; line < most_digital_lines; ++line) {
    for (std::size_t k = 0; k < sweeps.size() && ((switched >> line) & 1U) != 0; ++k) {
      lines[line].push_back(line_course(header, sweeps[k], line));
      lines[line].back().length = header.sweeps[k].length;
    }
  }
  return lines;
}

}  // namespace nwbstim::abf
