#pragma once

#include <cmath>
#include <nwbstim/rounding.hpp>
#include <nwbstim/shape.hpp>

/// \file
/// Shapes made of flat or straight stretches.

namespace nwbstim {

/// One step that stays at `amplitude` for `duration`.
struct SquarePulse {
  static constexpr std::string_view type = "square_pulse";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
  }
  Formula formula(Checks& check) const {
    check.positive("duration", duration);
    return formula::Segments{.pattern = {{0, duration, amplitude}}, .are_pulses = true};
  }
};

/// Equal square pulses at equal intervals. The pulses must not overlap.
struct PulseTrain {
  static constexpr std::string_view type = "pulse_train";
  std::string name{}, description{};
  Seconds start_time{};
  std::uint64_t n_pulses = 0;
  Seconds pulse_duration{};
  Seconds interpulse_interval{};     ///< onset to onset
  std::optional<Hertz> frequency{};  ///< in place of `interpulse_interval`
  Amplitude amplitude{};
  std::optional<Seconds> duration{};  ///< by default to the end of the last pulse

  void fields(FieldBinder& field) {
    field("n_pulses", n_pulses);
    field("pulse_duration", pulse_duration);
    field("interpulse_interval", interpulse_interval);
    field.alternative("frequency", frequency, "interpulse_interval");
    field("amplitude", amplitude);
    field("duration", duration);
  }
  Formula formula(Checks& check) {
    if (frequency) {
      check.positive("frequency", *frequency);
      interpulse_interval = 1 / *frequency;
    } else {
      check.positive("interpulse_interval", interpulse_interval);
      frequency = 1 / interpulse_interval;
    }
    check.count("n_pulses", static_cast<double>(n_pulses));
    check.positive("pulse_duration", pulse_duration);
    if (check.failed()) {
      return {};
    }
    check.bound(n_pulses == 1 || pulse_duration <= interpulse_interval * (1 + 1e-12),
                "pulse_duration", pulse_duration, units::seconds,
                "at most interpulse_interval (onset to onset), or the pulses overlap");
    if (!duration) {
      duration = round_decimal(
          static_cast<double>(n_pulses - 1) * interpulse_interval + pulse_duration, 0, 15);
    }
    check.positive("duration", *duration);
    return formula::Segments{.pattern = {{0, pulse_duration, amplitude}},
                             .duration = *duration,
                             .period = interpulse_interval,
                             .count = n_pulses,
                             .are_pulses = true};
  }
};

/// A straight line that starts at `initial_amplitude`. After `duration` it is zero again.
struct Ramp {
  static constexpr std::string_view type = "ramp";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Slope slope{};
  Amplitude initial_amplitude{};
  std::optional<Amplitude> final_amplitude{};  ///< in place of `slope`

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("slope", slope);
    field("initial_amplitude", initial_amplitude);
    field.alternative("final_amplitude", final_amplitude, "slope");
  }
  Formula formula(Checks& check) {
    check.positive("duration", duration);
    if (final_amplitude) {
      slope = (*final_amplitude - initial_amplitude) / duration;
    } else {
      // A ramp back to zero ends at 0, and not at what binary arithmetic leaves of it.
      final_amplitude = round_decimal(initial_amplitude + slope * duration, initial_amplitude, 14);
    }
    return formula::Segments{.pattern = {{0, duration, initial_amplitude, slope}}};
  }
};

/// A constant level that has no end, such as a holding level.
struct Offset {
  static constexpr std::string_view type = "offset";
  std::string name{}, description{};
  Seconds start_time{};
  Amplitude amplitude{};

  void fields(FieldBinder& field) { field("amplitude", amplitude); }
  Formula formula(Checks& /*check*/) const {
    return formula::Segments{.pattern = {{0, formula::forever, amplitude}}};
  }
};

/// Two square pulses of opposite sign, with `gap` between them. By default their charges balance.
struct BiphasicPulse {
  static constexpr std::string_view type = "biphasic_pulse";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds phase_duration{};
  Amplitude amplitude{};  ///< of the first phase, with its sign
  Seconds gap{};
  std::optional<Amplitude> second_amplitude{};     ///< by default `-amplitude`
  std::optional<Seconds> second_phase_duration{};  ///< by default what balances the charge

  void fields(FieldBinder& field) {
    field("phase_duration", phase_duration);
    field("amplitude", amplitude);
    field("gap", gap);
    field("second_amplitude", second_amplitude);
    field("second_phase_duration", second_phase_duration);
  }
  Formula formula(Checks& check) {
    check.positive("phase_duration", phase_duration);
    check.not_negative("gap", gap);
    const double second = second_amplitude.value_or(0 - amplitude);
    check.that(second * amplitude <= 0, "second_amplitude",
               "second_amplitude must have the opposite sign to amplitude");
    check.that(second_phase_duration || (second == 0) == (amplitude == 0), "second_amplitude",
               "a phase of amplitude 0 cannot balance the other; give second_phase_duration");
    if (check.failed()) {
      return {};
    }
    const double length = second_phase_duration.value_or(
        phase_duration * (second == 0 ? 1 : -amplitude.value / second));
    check.positive("second_phase_duration", Seconds(length));
    second_amplitude = second;
    second_phase_duration = length;
    const double onset = phase_duration + gap;
    return formula::Segments{
        .pattern = {{0, phase_duration, amplitude}, {onset, onset + length, second}},
        .are_pulses = true};
  }
};

/// A wave that is `amplitude` for the share `duty_cycle` of each cycle, and `-amplitude` for the
/// rest.
struct SquareWave {
  static constexpr std::string_view type = "square_wave";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};  ///< of the first part of each cycle, with its sign
  Hertz frequency{};
  double duty_cycle = 0.5;

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
    field("frequency", frequency);
    field("duty_cycle", duty_cycle);
  }
  Formula formula(Checks& check) const {
    check.positive("duration", duration);
    check.positive("frequency", frequency);
    check.bound(duty_cycle >= 0 && duty_cycle <= 1, "duty_cycle", duty_cycle, units::none,
                "from 0 to 1");
    if (check.failed()) {
      return {};
    }
    const double period = 1 / frequency;
    const double turn = duty_cycle * period;
    return formula::Segments{.pattern = {{0, turn, amplitude}, {turn, period, -amplitude}},
                             .duration = duration,
                             .period = period,
                             .count = check.count("frequency", std::ceil(duration * frequency))};
  }
};

/// A wave that rises from 0 to `amplitude` in the share `rise_fraction` of each cycle, and falls
/// back to 0 in the rest. A share of 0 or 1 gives a sawtooth.
struct TriangleWave {
  static constexpr std::string_view type = "triangle_wave";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};
  Hertz frequency{};
  double rise_fraction = 0.5;

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
    field("frequency", frequency);
    field("rise_fraction", rise_fraction);
  }
  Formula formula(Checks& check) const {
    check.positive("duration", duration);
    check.positive("frequency", frequency);
    check.bound(rise_fraction >= 0 && rise_fraction <= 1, "rise_fraction", rise_fraction,
                units::none, "from 0 to 1");
    if (check.failed()) {
      return {};
    }
    const double period = 1 / frequency;
    const double peak = rise_fraction * period;
    const bool joined = peak > 0 && peak < period;  // a sawtooth has edges
    formula::Segments wave{.duration = duration,
                           .period = period,
                           .count = check.count("frequency", std::ceil(duration * frequency))};
    if (peak > 0) {
      wave.pattern.push_back({0, peak, 0, amplitude / peak, joined});
    }
    if (peak < period) {
      wave.pattern.push_back({peak, period, amplitude, -amplitude / (period - peak), joined});
    }
    return wave;
  }
};

using PulseShapes =
    ShapeList<SquarePulse, PulseTrain, Ramp, Offset, BiphasicPulse, SquareWave, TriangleWave>;

}  // namespace nwbstim
