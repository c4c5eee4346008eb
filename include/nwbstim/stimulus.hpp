#pragma once

#include <initializer_list>
#include <nwbstim/component.hpp>

namespace nwbstim {

/// Components that sum to a waveform. They have distinct names, and are kept in the order in which
/// they are summed: by start time, then name.
class Stimulus {
 public:
  Stimulus() = default;
  /// Throws ComponentError if two components share a name or differ in unit.
  explicit Stimulus(std::vector<Component> components, std::string_view unit = {});
  Stimulus(std::initializer_list<Component> components) : Stimulus(std::vector(components)) {}
  Stimulus(const Component& component) : Stimulus(std::vector{component}) {}
  template <Shape T>
  Stimulus(T shape) : Stimulus(Component(std::move(shape))) {}

  [[nodiscard]] const std::vector<Component>& components() const { return components_; }
  /// Throws InputError if no component has that name.
  [[nodiscard]] const Component& at(std::string_view name) const;
  /// "amperes", "volts", …; empty if no amplitude has stated one.
  [[nodiscard]] const std::string& unit() const { return unit_; }
  /// It is zero outside [begin_time, end_time). Both are 0 if it is empty; the end may be infinite.
  [[nodiscard]] double begin_time() const;
  [[nodiscard]] double end_time() const;

  /// As it is stored in a series of this unit and rate: noise without a sample rate takes `rate`.
  /// Throws CheckError if it has another unit, or needs a rate and `rate` is 0.
  [[nodiscard]] Stimulus for_series(std::string_view unit, double rate) const;

  /// Whether the descriptions are the same. A unit that is not stated agrees with any.
  bool operator==(const Stimulus& other) const;

 private:
  std::vector<Component> components_;
  std::string unit_;
};

}  // namespace nwbstim
