#pragma once

#include <initializer_list>
#include <nwbstim/component.hpp>

/// \file
/// The components of one sweep.

namespace nwbstim {

/// Components that sum to a waveform. They have distinct names, and are kept in the order in which
/// they are summed: by start time, then name.
class Stimulus {
 public:
  /// Makes a stimulus without components, which is zero at all times.
  Stimulus() = default;
  /// Sorts the components, and names those without a name after their type. `unit` is the SI unit
  /// of amplitudes that state none. Throws ComponentError if two components share a name or differ
  /// in unit, or if together they are beyond the `limits`.
  explicit Stimulus(std::vector<Component> components, std::string_view unit = {});
  /// Does the same for components in braces.
  Stimulus(std::initializer_list<Component> components) : Stimulus(std::vector(components)) {}
  /// Makes a stimulus of one component.
  Stimulus(const Component& component) : Stimulus(std::vector{component}) {}
  /// Makes a stimulus from the struct of a built-in type. Throws ComponentError if it is wrong.
  template <Shape T>
  Stimulus(T shape) : Stimulus(Component(std::move(shape))) {}

  /// Returns the components, in order of start time and name.
  [[nodiscard]] const std::vector<Component>& components() const { return components_; }
  /// Returns the component of this name. Throws InputError, with the nearest name, if there is
  /// none.
  [[nodiscard]] const Component& at(std::string_view name) const;
  /// Returns the SI unit, such as "amperes", or "" if no amplitude has stated one.
  [[nodiscard]] const std::string& unit() const { return unit_; }
  /// Returns the time in seconds before which it is zero. It is 0 if there are no components.
  [[nodiscard]] double begin_time() const;
  /// Returns the time in seconds from which it is zero, which may be infinite. It is 0 if there are
  /// no components.
  [[nodiscard]] double end_time() const;

  /// Returns it as a series of this unit and rate stores it: noise without a sample rate takes
  /// `rate`, in hertz. Throws CheckError if it has another unit, or needs a rate and `rate` is 0.
  /// Throws ComponentError if the rate takes a noise beyond the `limits`.
  [[nodiscard]] Stimulus for_series(std::string_view unit, double rate) const;

  /// Tells whether the descriptions are the same. A unit that is not stated agrees with any.
  bool operator==(const Stimulus& other) const;

 private:
  std::vector<Component> components_;
  std::string unit_;
};

}  // namespace nwbstim
