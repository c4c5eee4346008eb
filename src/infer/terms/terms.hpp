#pragma once

#include <optional>

#include "infer/pieces/clock.hpp"

namespace nwbstim::inference {

/// A value, and the most by which it may be wrong.
struct Estimate {
  double value = 0;
  double uncertainty = 0;

  [[nodiscard]] bool is_zero() const { return std::abs(value) <= uncertainty; }
  [[nodiscard]] bool equals(const Estimate& other) const { return (*this - other).is_zero(); }
  /// Whether it also has the other's sign. An estimate near zero equals many others.
  [[nodiscard]] bool matches(const Estimate& other) const {
    return value * other.value > 0 && equals(other);
  }
  Estimate operator-() const { return {-value, uncertainty}; }
  Estimate operator+(const Estimate& other) const {
    return {value + other.value, uncertainty + other.uncertainty};
  }
  Estimate operator-(const Estimate& other) const { return *this + -other; }
  Estimate operator*(double factor) const {
    return {value * factor, uncertainty * std::abs(factor)};
  }
};

enum class Form {
  holding,
  pulse,
  ramp,
  triangle_wave,
  square_wave,
  sine,
  chirp,
  exponential_chirp,
  biphasic,  ///< its parts are the two phases
  series,    ///< its parts are pulses
  polyline,  ///< its parts are pulses and ramps that adjoin
  repeat,    ///< its parts are the first repetition; with one pulse, it is a train
};

/// A component in the making. All times count from the first sample, also those of its parts.
struct Term {
  Form form = Form::pulse;
  TimeEstimate start{};
  TimeEstimate end{};
  Estimate amplitude{};  ///< of a ramp, where it starts
  Estimate slope{};
  std::vector<Term> parts{};
  std::size_t count = 1;  ///< of repetitions or cycles
  double period = 0;
  TimeEstimate turn{};  ///< where the first cycle of a triangle or square wave turns back
  double frequency = 0;
  double chirp = 0;  ///< of a linear chirp, `dfdt`; of an exponential one, its final frequency
  double phase = 0;
  bool cut_short = false;    ///< it ends before its last repetition does
  bool at_boundary = false;  ///< it may go on outside the recording

  [[nodiscard]] double duration() const { return end.best - start.best; }
  [[nodiscard]] Estimate final_amplitude() const { return amplitude + slope * duration(); }
  [[nodiscard]] bool is_train() const {
    return form == Form::repeat && parts.size() == 1 && parts.front().form == Form::pulse;
  }
  [[nodiscard]] bool is_wave() const {
    return form >= Form::sine && form <= Form::exponential_chirp;
  }
};

using Terms = std::vector<Term>;

void sort_by_start(Terms& terms);

/// The same, `delay` later.
Term delayed(Term term, double delay);

/// Whether one may be the other, at another time.
bool alike(const Term& a, const Term& b);

/// A term that spans these parts, which are in order.
Term group(Form form, Terms parts);

/// A repeat whose first repetition has these parts, which are in order.
Term repeated(Terms parts, std::size_t count, double period);

/// The component, with round times, for a parent that starts at `origin`.
Component to_component(const Term& term, const Clock& clock, double origin = 0);

/// Names components as "step", "step 2", …, so that the sweeps of a protocol get the same names.
std::vector<Component> with_names(std::vector<Component> components);

}  // namespace nwbstim::inference
