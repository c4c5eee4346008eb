#pragma once

#include "infer/pieces/pieces.hpp"
#include "infer/terms/terms.hpp"

namespace nwbstim::inference {

/// A sine or a chirp: `amplitude * sin(angle(time))` on its support.
struct Wave {
  Form form = Form::sine;
  double origin = 0;  ///< the time at which it has `phase` and `angular_frequency`
  double amplitude = 0;
  double phase = 0;
  double angular_frequency = 0;  ///< rad/s
  double chirp_rate = 0;         ///< rad/s², at the origin
  Stretch support{};
  bool held = false;  ///< a fit leaves it as it is

  [[nodiscard]] bool is_free() const { return !held && !support.empty(); }
  [[nodiscard]] double angle(double time) const;
  [[nodiscard]] double angular_frequency_at(double time) const;
  /// Whatever the support.
  [[nodiscard]] double at(double time) const { return amplitude * std::sin(angle(time)); }
  /// In radians, how far its phase advances in a stretch.
  [[nodiscard]] double phase_advance(Stretch stretch, const Clock& clock) const;
  /// The same wave, told from another time.
  void move_origin(double time);
  /// Adds a multiple of it to a part of the samples.
  void add_to(std::span<double> samples, Stretch part, double factor, const Clock& clock) const;
};

using Waves = std::vector<Wave>;

/// How hard waves are looked for.
enum class Effort {
  quick,     ///< a sum of sines, or one more wave at a time
  thorough,  ///< several chirps at once, in more windows
};

/// Takes a stretch out of the support of wave `w`. If that leaves two parts, the later becomes a
/// wave of its own, at the end. A part of only a few samples is dropped.
void switch_off(Waves& waves, std::size_t w, Stretch stretch);

/// The wave as a term that starts at a round time. Its samples are known to within `tolerance`.
Term to_term(Wave wave, const Clock& clock, double tolerance);

}  // namespace nwbstim::inference
