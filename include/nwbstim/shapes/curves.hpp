#pragma once

#include <cmath>
#include <nwbstim/shape.hpp>

/// \file
/// Shapes that follow a smooth formula.

namespace nwbstim {

/// A sine: `amplitude * sin(initial_phase + 2π frequency τ)`, where τ is the time from its start.
struct SineWave {
  static constexpr std::string_view type = "sine_wave";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};
  Hertz frequency{};
  Radians initial_phase{};

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
    field("frequency", frequency);
    field("initial_phase", initial_phase);
  }
  Formula formula(Checks& check) const {
    check.positive("duration", duration);
    check.not_negative("frequency", frequency);
    return formula::Oscillation{duration, amplitude, frequency, initial_phase};
  }
};

/// A sine whose frequency changes linearly with time, by `dfdt` in each second.
struct Chirp {
  static constexpr std::string_view type = "chirp";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};
  Hertz initial_frequency{};
  HertzPerSecond dfdt{};
  std::optional<Hertz> final_frequency{};  ///< in place of `dfdt`
  Radians initial_phase{};

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
    field("initial_frequency", initial_frequency);
    field("dfdt", dfdt);
    field.alternative("final_frequency", final_frequency, "dfdt");
    field("initial_phase", initial_phase);
  }
  Formula formula(Checks& check) {
    check.positive("duration", duration);
    check.not_negative("initial_frequency", initial_frequency);
    if (final_frequency) {
      check.not_negative("final_frequency", *final_frequency);
      dfdt = (*final_frequency - initial_frequency) / duration;
    } else {
      final_frequency = initial_frequency + dfdt * duration;
    }
    return formula::Oscillation{duration, amplitude, initial_frequency, initial_phase, dfdt};
  }
};

/// A sine whose frequency changes by the same factor in each second, so that every octave takes the
/// same time.
struct ExponentialChirp {
  static constexpr std::string_view type = "exponential_chirp";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};
  Hertz initial_frequency{};
  Hertz final_frequency{};
  Radians initial_phase{};

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
    field("initial_frequency", initial_frequency);
    field("final_frequency", final_frequency);
    field("initial_phase", initial_phase);
  }
  Formula formula(Checks& check) const {
    check.positive("duration", duration);
    check.positive("initial_frequency", initial_frequency);
    check.positive("final_frequency", final_frequency);
    const long double ratio = static_cast<long double>(final_frequency) / initial_frequency.value;
    return formula::Oscillation{duration,      amplitude, initial_frequency,
                                initial_phase, 0,         std::log(ratio) / duration.value};
  }
};

/// Returns the least and the greatest value of a curve, to rounding error.
std::pair<double, double> extremes(const formula::Curve& curve);

/// A smooth pulse that is a weighted sum of up to 256 sines. Sine k, from 1, has k half cycles in
/// the duration. The sum is scaled to run from `-amplitude` to 0. The phases are in radians.
struct HarmonicPulse {
  static constexpr std::string_view type = "harmonic_pulse";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};
  std::vector<double> weights{};
  std::vector<double> phases{};  ///< by default all 0

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
    field("weights", weights, units::none);
    field("phases", phases, units::radians);
    field.may_be_omitted();
  }
  Formula formula(Checks& check) {
    if (phases.empty()) {
      phases.resize(weights.size());
    }
    const auto harmonics = static_cast<double>(weights.size());
    check.positive("duration", duration);
    check.that(harmonics >= 1 && harmonics <= 256, "weights", "weights must hold 1 to 256 values");
    check.that(phases.size() == weights.size(), "phases",
               "phases must hold one value for each weight");
    if (check.failed()) {
      return {};
    }
    const auto g = [a = weights, phi = phases, d = duration.value](double tau) {
      double sum = 0;
      for (std::size_t k = 0; k < a.size(); ++k) {
        sum -= a[k] * std::sin(M_PI * static_cast<double>(k + 1) * tau / d +
                               phi[k]);  // sin(x − π) = −sin x
      }
      return sum;
    };
    const double detail = duration / (8 * harmonics);
    const auto range = extremes({duration, detail, g});
    check.that(range.second > range.first, "weights", "weights must not all be 0");
    return formula::Curve{duration, detail, [g, range, a = amplitude.value](double tau) {
                            return a * (g(tau) - range.second) / (range.second - range.first);
                          }};
  }
};

/// A postsynaptic potential or current: the difference of two exponentials, scaled to its peak.
struct Psp {
  static constexpr std::string_view type = "psp";
  std::string name{}, description{};
  Seconds start_time{};
  Amplitude amplitude{};  ///< the peak
  Seconds rise_tau{};
  Seconds decay_tau{};
  std::optional<Seconds> duration{};  ///< by default 25 decay constants: 1e-9 of the peak is left

  void fields(FieldBinder& field) {
    field("amplitude", amplitude);
    field("rise_tau", rise_tau);
    field("decay_tau", decay_tau);
    field("duration", duration);
  }
  Formula formula(Checks& check) {
    check.positive("rise_tau", rise_tau);
    check.bound(decay_tau >= rise_tau, "decay_tau", decay_tau, units::seconds, "at least rise_tau");
    if (check.failed()) {
      return {};
    }
    duration = duration.value_or(25 * decay_tau);
    check.positive("duration", *duration);
    // exp(−τ/decay) − exp(−τ/rise), in a form that stays accurate as the two constants meet.
    const double k = (decay_tau - rise_tau) / decay_tau / rise_tau;
    const auto g = [k, decay = decay_tau.value](double tau) {
      return tau <= 0 ? 0 : std::exp(-tau / decay) * (k == 0 ? tau : -std::expm1(-k * tau));
    };
    const double peak_time = k == 0 ? decay_tau.value : std::log1p(k * decay_tau) / k;
    return formula::Curve{*duration, peak_time, [g, scale = amplitude / g(peak_time)](double tau) {
                            return scale * g(tau);
                          }};
  }
};

using CurveShapes = ShapeList<SineWave, Chirp, ExponentialChirp, HarmonicPulse, Psp>;

}  // namespace nwbstim
