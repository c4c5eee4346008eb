#include "abf/pairing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/text.hpp>
#include <set>

#include "formats/document.hpp"
#include "protocol/series_types.hpp"
#include "support/strings.hpp"

namespace nwbstim::abf {
namespace {

// Axon's numbers for amplifiers, and for the modes that they report.
constexpr int axopatch_200b = 15;
constexpr int multiclamp_700 = 24;
constexpr int axoclamp_900 = 27;
constexpr int voltage_clamp_mode = 0;
constexpr int no_current_mode = 2;

/// Other amplifiers leave the mode at 0, whatever it is.
bool reports_mode(const Input& input) {
  return input.telegraph && (input.telegraph->instrument == multiclamp_700 ||
                             input.telegraph->instrument == axoclamp_900);
}

SeriesKind reported_clamp(const Input& input) {
  return !reports_mode(input)                          ? SeriesKind::unspecified
         : input.telegraph->mode == voltage_clamp_mode ? SeriesKind::voltage_clamp
                                                       : SeriesKind::current_clamp;
}

SeriesKind clamp_commanded_in(const ChannelUnit& unit) {
  return unit.name == units::volts     ? SeriesKind::voltage_clamp
         : unit.name == units::amperes ? SeriesKind::current_clamp
                                       : SeriesKind::unspecified;
}

SeriesKind clamp_recorded_in(const ChannelUnit& unit) {
  return unit.name == units::amperes ? SeriesKind::voltage_clamp
         : unit.name == units::volts ? SeriesKind::current_clamp
                                     : SeriesKind::unspecified;
}

/// A cell's signals are given in mV or pA. A channel in plain volts is a trigger, a lamp or the
/// like.
bool has_prefix(const ChannelUnit& unit) { return unit.scale != 1; }

template <class Channels>
std::size_t find_channel(const Channels& channels, const std::string& name, std::string_view option,
                         std::string_view kind) {
  auto found = std::ranges::find(channels, name, &Channel::name);
  if (found == channels.end()) {
    found = std::ranges::find_if(channels, [&](const Channel& channel) {
      return spelling_key(channel.name) == spelling_key(name) ||
             std::to_string(channel.number) == name;
    });
  }
  if (found == channels.end()) {
    throw InputError(fmt::format(
        "{}: there is no {} \"{}\"; the file has {}", option, kind, name,
        joined(channels, ", ", [](const Channel& channel) { return quote(channel.name); })));
  }
  return static_cast<std::size_t>(found - channels.begin());
}

/// How well an input suits an output, from not at all to best.
enum class Evidence {
  none,
  unit_against_telegraph,
  telegraph_against_unit,
  unit,
  usual_unit,
  unit_and_telegraph
};

class Pairing {
 public:
  Pairing(const Header& header, const AbfOptions& options, std::vector<std::string>& notes)
      : header_(header), options_(options), notes_(notes) {}

  std::vector<Electrode> pair() {
    for (const std::string& option : options_.pairs) {
      add_given(option);
    }
    // An output that the amplifier scales is its command, even while it only holds a level.
    for (const bool telegraphed : {true, false}) {
      for (std::size_t i = 0; i < header_.outputs.size(); ++i) {
        const Output& output = header_.outputs[i];
        if (!taken_outputs_.contains(i) && output.is_telegraphed == telegraphed &&
            (telegraphed ||
             (gives_command(header_, output) && has_prefix(unit_of(output, options_))))) {
          add_output(i);
        }
      }
    }
    add_lone_inputs();
    if (!guesses_.empty()) {
      notes_.push_back(fmt::format(
          "several inputs have the right unit, so the channels were paired in order: {}; `pairs` "
          "OUTPUT=INPUT changes that",
          joined(guesses_, ", ")));
    }
    std::ranges::stable_sort(electrodes_, {}, [](const Electrode& electrode) {
      return electrode.input.value_or(most_inputs);
    });
    return std::move(electrodes_);
  }

 private:
  void add(const Electrode& electrode) {
    if (electrode.output) {
      taken_outputs_.insert(*electrode.output);
    }
    if (electrode.input) {
      taken_inputs_.insert(*electrode.input);
      const Input& input = header_.inputs[*electrode.input];
      if (unit_of(input, options_).name != response_unit(electrode.clamp)) {
        notes_.push_back(fmt::format(
            "input \"{0}\" is in \"{1}\", but {2} clamp records {3}; it is kept as it is, and "
            "`units` \"{0}=UNIT\" corrects it",
            input.name, input.unit, clamp_name(electrode.clamp), response_unit(electrode.clamp)));
      }
    }
    electrodes_.push_back(electrode);
  }

  void add_given(const std::string& option) {
    const auto [output_name, input_name] = split_option(option, "`pairs`", "OUTPUT=INPUT");
    Electrode electrode;
    if (input_name != "none") {
      electrode.input = find_input(header_, input_name, "`pairs`");
      electrode.clamp = clamp_recorded_in(unit_of(header_.inputs[*electrode.input], options_));
    }
    if (output_name != "none") {
      electrode.output = find_channel(header_.outputs, output_name, "`pairs`", "output");
      electrode.clamp = clamp_commanded_in(unit_of(header_.outputs[*electrode.output], options_));
    }
    if ((electrode.output && taken_outputs_.contains(*electrode.output)) ||
        (electrode.input && taken_inputs_.contains(*electrode.input))) {
      throw InputError(
          fmt::format("`pairs`: \"{}\" names a channel that is paired already", option));
    }
    if (electrode.output && !electrode.input) {
      taken_outputs_.insert(*electrode.output);
    } else if (electrode.clamp == SeriesKind::unspecified) {
      throw InputError(
          fmt::format("`pairs`: \"{}\" is no electrode, whose signals are currents and voltages; "
                      "`units` corrects a unit",
                      option));
    } else {
      add(electrode);
    }
  }

  [[nodiscard]] Evidence evidence(std::size_t place, SeriesKind clamp) const {
    const Input& input = header_.inputs[place];
    const ChannelUnit unit = unit_of(input, options_);
    if (taken_inputs_.contains(place)) {
      return Evidence::none;
    }
    if (reports_mode(input) && reported_clamp(input) != clamp) {
      return clamp_recorded_in(unit) == clamp ? Evidence::unit_against_telegraph : Evidence::none;
    }
    if (clamp_recorded_in(unit) != clamp) {
      return reports_mode(input) ? Evidence::telegraph_against_unit : Evidence::none;
    }
    return input.telegraph    ? Evidence::unit_and_telegraph
           : has_prefix(unit) ? Evidence::usual_unit
                              : Evidence::unit;
  }

  void add_output(std::size_t place) {
    const Output& output = header_.outputs[place];
    const SeriesKind clamp = clamp_commanded_in(unit_of(output, options_));
    if (clamp == SeriesKind::unspecified) {
      return;
    }
    const bool is_active = gives_command(header_, output);
    // An idle output must not claim what may be another electrode's monitor.
    // The same holds for a second electrode that the telegraph speaks against.
    Evidence best = !is_active            ? Evidence::unit_and_telegraph
                    : electrodes_.empty() ? Evidence::unit_against_telegraph
                                          : Evidence::telegraph_against_unit;
    std::vector<std::size_t> candidates;
    for (std::size_t i = 0; i < header_.inputs.size(); ++i) {
      if (evidence(i, clamp) > best) {
        best = evidence(i, clamp);
        candidates.clear();
      }
      if (evidence(i, clamp) == best) {
        candidates.push_back(i);
      }
    }
    if (candidates.empty()) {
      if (is_active && output.is_telegraphed) {
        add({place, std::nullopt, clamp});
      }
      return;
    }
    const auto same_number = std::ranges::find(
        candidates, output.number, [&](std::size_t i) { return header_.inputs[i].number; });
    const std::size_t chosen = same_number != candidates.end() ? *same_number : candidates.front();
    const Input& input = header_.inputs[chosen];
    if (is_active && (candidates.size() > 1 || !guesses_.empty())) {
      guesses_.push_back(fmt::format("\"{}\" with \"{}\"", output.name, input.name));
    }
    if (best == Evidence::unit_against_telegraph) {
      notes_.push_back(
          fmt::format("\"{}\" and \"{}\" are paired by their units, but the amplifier reported the "
                      "other clamp mode; if it was right, `units` corrects both units",
                      output.name, input.name));
    } else if (is_active && reports_mode(input) && input.telegraph->mode == no_current_mode) {
      notes_.push_back(fmt::format(
          "the amplifier of \"{}\" was in the mode I=0, so the command of \"{}\" did not reach the "
          "cell",
          input.name, output.name));
    }
    add({place, chosen, clamp});
  }

  /// Inputs that recorded a cell without a command.
  void add_lone_inputs() {
    std::vector<Electrode> likely;
    for (std::size_t i = 0; i < header_.inputs.size(); ++i) {
      const SeriesKind clamp = clamp_recorded_in(unit_of(header_.inputs[i], options_));
      const Evidence found = clamp == SeriesKind::unspecified ? Evidence::none : evidence(i, clamp);
      if (found == Evidence::unit_and_telegraph && reports_mode(header_.inputs[i])) {
        add({std::nullopt, i, clamp});
      } else if (found >= Evidence::usual_unit) {
        likely.push_back({std::nullopt, i, clamp});
      }
    }
    // A cell was recorded, even if the unit of its channel does not go with the mode.
    const auto reporting = std::ranges::find_if(header_.inputs, reports_mode);
    if (taken_inputs_.empty() && reporting != header_.inputs.end()) {
      add({std::nullopt, static_cast<std::size_t>(reporting - header_.inputs.begin()),
           reported_clamp(*reporting)});
    }
    if (!taken_inputs_.empty() || likely.empty()) {
      return;
    }
    std::ranges::stable_partition(likely, [&](const Electrode& electrode) {
      return header_.inputs[*electrode.input].telegraph.has_value();
    });
    add(likely.front());
    if (likely.size() > 1) {
      notes_.push_back(fmt::format(
          "nothing says which inputs are electrodes, so only \"{}\" is taken for one; `pairs` "
          "none=INPUT names each",
          header_.inputs[*likely.front().input].name));
    }
  }

  const Header& header_;
  const AbfOptions& options_;
  std::vector<std::string>& notes_;
  std::set<std::size_t> taken_outputs_;
  std::set<std::size_t> taken_inputs_;
  std::vector<std::string> guesses_;
  std::vector<Electrode> electrodes_;
};

}  // namespace

std::vector<Electrode> pair_channels(const Header& header, const AbfOptions& options,
                                     std::vector<std::string>& notes) {
  return Pairing(header, options, notes).pair();
}

bool gives_command(const Header& header, const Output& output) {
  return header.mode == Mode::episodic && output.is_on &&
         output.waveform != Output::Waveform::none &&
         (output.waveform != Output::Waveform::epochs || !output.epochs.empty());
}

std::size_t find_input(const Header& header, const std::string& name, std::string_view option) {
  return find_channel(header.inputs, name, option, "input");
}

std::string amplifier_name(const Input& input) {
  const int instrument = input.telegraph ? input.telegraph->instrument : 0;
  return instrument == axopatch_200b    ? "Axopatch 200B"
         : instrument == multiclamp_700 ? "MultiClamp 700"
         : instrument == axoclamp_900   ? "Axoclamp 900"
                                        : "";
}

}  // namespace nwbstim::abf
