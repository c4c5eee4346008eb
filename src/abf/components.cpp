// An epoch gives its absolute level, and components add up. So each epoch becomes what it adds to
// the holding level.
#include "abf/components.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <nwbstim/family.hpp>
#include <nwbstim/shapes.hpp>
#include <set>

namespace nwbstim::abf {
namespace {

const std::string first_level_name = "first level";
const std::string last_level_name = "last level";

/// A, B, …, Z, AA, AB, …
std::string epoch_letter(int epoch) {
  constexpr int letters = 26;
  const std::string last(1, static_cast<char>('A' + epoch % letters));
  return epoch < letters ? last : epoch_letter(epoch / letters - 1) + last;
}

/// A stretch that becomes one component. Its `from` and `level` count from the holding level,
/// except that a train has only a `level`, which counts from its base.
struct Piece {
  std::string name;
  Stretch stretch;
  /// Whether it starts half a sample before its first sample.
  bool is_early = false;

  [[nodiscard]] bool is_zero() const { return stretch.from == 0 && stretch.level == 0; }
};

std::string train_name(EpochType type) {
  return type == EpochType::pulses      ? "train "
         : type == EpochType::triangles ? "triangle train "
         : type == EpochType::cosines   ? "cosine train "
                                        : "biphasic train ";
}

std::vector<Piece> pieces_of(const Course& course) {
  const auto above = [](double level, double base) {
    return round_decimal(level - base, base, 14);
  };
  std::vector<Piece> pieces;
  const auto add_flat = [&](std::string name, std::int64_t begin, std::int64_t end, double level) {
    if (begin < end) {
      pieces.push_back(
          {std::move(name),
           {.begin = begin, .length = end - begin, .level = above(level, course.holding)}});
    }
  };
  const bool has_epochs = !course.stretches.empty();
  add_flat(first_level_name, 0, has_epochs ? course.stretches.front().begin : 0,
           course.first_level);
  for (Stretch stretch : course.stretches) {
    const std::string letter = epoch_letter(stretch.epoch);
    if (stretch.type == EpochType::step || stretch.type == EpochType::resistance) {
      // An epoch that measures resistance spends its first half at the holding level.
      const std::int64_t wait = stretch.type == EpochType::step ? 0 : stretch.length / 2;
      add_flat("step " + letter, stretch.begin + wait, stretch.end(), stretch.level);
    } else if (stretch.type == EpochType::ramp) {
      stretch.from = above(stretch.from, course.holding);
      stretch.level = above(stretch.level, course.holding);
      pieces.push_back({"ramp " + letter, stretch});
    } else {
      add_flat("base " + letter, stretch.begin, stretch.end(), stretch.from);
      stretch.level = above(stretch.level, stretch.from);
      stretch.from = 0;
      pieces.push_back({train_name(stretch.type) + letter, stretch});
    }
  }
  add_flat(last_level_name, has_epochs ? course.stretches.back().end() : 0, course.length,
           course.last_level);
  std::erase_if(pieces, [&](const Piece& piece) { return piece.stretch.begin >= course.length; });
  return pieces;
}

/// A ramp whose samples are centred starts half a sample before the first of them. Whatever adjoins
/// it must do so too, or there would be a gap and an overlap. That moves no edge to another sample.
void start_ramps_early(std::vector<Piece>& pieces) {
  for (auto first = pieces.begin(); first != pieces.end();) {
    auto last = std::adjacent_find(first, pieces.end(), [](const Piece& a, const Piece& b) {
      return a.stretch.end() < b.stretch.begin;
    });
    last += last == pieces.end() ? 0 : 1;
    const bool has_ramp = std::any_of(
        first, last, [](const Piece& piece) { return piece.stretch.type == EpochType::ramp; });
    for (; first != last; ++first) {
      first->is_early = has_ramp;
    }
  }
}

class ComponentMaker {
 public:
  ComponentMaker(double rate, const ChannelUnit& unit, RampSamples ramps)
      : rate_(rate), unit_(unit), ramps_(ramps) {}

  /// Nothing for a train that has no room for a pulse.
  [[nodiscard]] std::optional<Component> make(const Piece& piece, std::int64_t sweep_length) const {
    const Stretch& stretch = piece.stretch;
    const double shift = piece.is_early ? 0.5 : 0;
    const double begin = std::max(0.0, static_cast<double>(stretch.begin) - shift);
    const bool ends_sweep = stretch.type == EpochType::step && stretch.end() == sweep_length;
    const double end = static_cast<double>(stretch.end()) - (ends_sweep ? 0 : shift);
    std::optional<Component> made;
    if (stretch.type == EpochType::step) {
      made = SquarePulse{.duration = seconds(end - begin), .amplitude = unit_.to_si(stretch.level)};
    } else if (stretch.type == EpochType::ramp) {
      made = ramp(stretch);
    } else if (stretch.period <= 0 || stretch.width < 0) {
      throw UnknownCommand(fmt::format("\"{}\" has a period of {} samples and a width of {}",
                                       piece.name, stretch.period, stretch.width));
    } else {
      made = stretch.type == EpochType::triangles || stretch.type == EpochType::cosines
                 ? wave(stretch)
                 : pulses(stretch);
    }
    return made ? std::optional(made->with_name(piece.name).with_start_time(seconds(begin))) : made;
  }

 private:
  [[nodiscard]] double seconds(auto samples) const {
    return round_decimal(static_cast<double>(samples) / rate_, 0);
  }

  [[nodiscard]] Component ramp(const Stretch& stretch) const {
    const std::int64_t run = ramps_ == RampSamples::centred
                                 ? stretch.length
                                 : std::max<std::int64_t>(1, stretch.length - 1);
    return Ramp{.duration = seconds(stretch.length),
                .slope = unit_.to_si((stretch.level - stretch.from) / seconds(run)),
                .initial_amplitude = unit_.to_si(stretch.from)};
  }

  /// Only whole cycles are played.
  [[nodiscard]] std::optional<Component> wave(const Stretch& stretch) const {
    const std::int64_t cycles = stretch.length / stretch.period;
    if (cycles == 0) {
      return std::nullopt;
    }
    const double duration = seconds(cycles * stretch.period);
    const double frequency = rate_ / static_cast<double>(stretch.period);
    if (stretch.type == EpochType::triangles) {
      return TriangleWave{
          .duration = duration,
          .amplitude = unit_.to_si(stretch.level),
          .frequency = frequency,
          .rise_fraction = static_cast<double>(std::min(stretch.width, stretch.period)) /
                           static_cast<double>(stretch.period)};
    }
    // It rises from the base to the level, and falls back.
    const double half = unit_.to_si(stretch.level / 2);
    return Sum{.components = {SquarePulse{.name = "mean", .duration = duration, .amplitude = half},
                              SineWave{.name = "wave",
                                       .duration = duration,
                                       .amplitude = half,
                                       .frequency = frequency,
                                       .initial_phase = -std::numbers::pi / 2}}};
  }

  [[nodiscard]] std::optional<Component> pulses(const Stretch& stretch) const {
    const std::int64_t width = std::min(stretch.width, stretch.period);
    const std::int64_t rest = stretch.length % stretch.period;
    const std::int64_t count =
        stretch.length / stretch.period + (rest >= (stretch.cuts_last_pulse ? 1 : width) ? 1 : 0);
    if (count == 0 || width == 0) {
      return std::nullopt;
    }
    const double amplitude = unit_.to_si(stretch.level);
    const bool is_biphasic = stretch.type == EpochType::biphasic;
    if (is_biphasic && width > 1) {
      return Repeat{
          .count = static_cast<std::uint64_t>(count),
          .interval = seconds(stretch.period),
          .components = {BiphasicPulse{.name = "pulse",
                                       .phase_duration = seconds(width / 2),
                                       .amplitude = amplitude,
                                       .second_phase_duration = seconds(width - width / 2)}}};
    }
    PulseTrain train{.n_pulses = static_cast<std::uint64_t>(count),
                     .pulse_duration = seconds(width),
                     .interpulse_interval = seconds(stretch.period),
                     // A biphasic pulse of one sample has only its second phase.
                     .amplitude = is_biphasic ? -amplitude : amplitude};
    if ((count - 1) * stretch.period + width > stretch.length) {
      train.duration = seconds(stretch.length);
    }
    return train;
  }

  double rate_;
  const ChannelUnit& unit_;
  RampSamples ramps_;
};

/// The levels before and after the epochs may vary from sweep to sweep, but they are no stimulus.
Stimulus without_roles_of_levels(const Stimulus& stimulus) {
  std::vector<Component> components = stimulus.components();
  for (Component& component : components) {
    if (component.name() == first_level_name || component.name() == last_level_name) {
      component = component.with_role("");
    }
  }
  return Stimulus(std::move(components), stimulus.unit());
}

}  // namespace

Component holding_at(double level) {
  return Component(Offset{.name = "holding", .amplitude = level})
      .with_role(std::string(roles::holding));
}

std::vector<Stimulus> describe_courses(const std::vector<Course>& courses, double rate,
                                       const ChannelUnit& unit, RampSamples ramps) {
  std::vector<std::vector<Piece>> sweeps;
  std::set<std::string> needed;
  for (const Course& course : courses) {
    for (const Piece& piece : sweeps.emplace_back(pieces_of(course))) {
      if (!piece.is_zero()) {
        needed.insert(piece.name);
      }
    }
  }
  const bool has_holding =
      std::ranges::any_of(courses, [](const Course& course) { return course.holding != 0; });
  const ComponentMaker maker(rate, unit, ramps);
  std::vector<Stimulus> stimuli;
  try {
    for (std::size_t k = 0; k < courses.size(); ++k) {
      std::erase_if(sweeps[k], [&](const Piece& piece) { return !needed.contains(piece.name); });
      if (ramps == RampSamples::centred) {
        start_ramps_early(sweeps[k]);
      }
      std::vector<Component> components;
      if (has_holding) {
        components.push_back(holding_at(unit.to_si(courses[k].holding)));
      }
      for (const Piece& piece : sweeps[k]) {
        if (auto component = maker.make(piece, courses[k].length)) {
          components.push_back(std::move(*component));
        }
      }
      stimuli.emplace_back(std::move(components), unit.name);
    }
  } catch (const ComponentError& error) {
    throw UnknownCommand(error.what());
  }
  stimuli = with_roles(std::move(stimuli));
  std::ranges::transform(stimuli, stimuli.begin(), without_roles_of_levels);
  return stimuli;
}

}  // namespace nwbstim::abf
