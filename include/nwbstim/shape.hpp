#pragma once

#include <nwbstim/error.hpp>
#include <nwbstim/formula.hpp>
#include <nwbstim/parameters.hpp>
#include <nwbstim/units.hpp>

/// \file
/// What the struct of a built-in type is written with. Such a struct has `name`, `description` and
/// `start_time`, lists its parameters in `fields`, and checks them and states its meaning in
/// `formula`.

namespace nwbstim {

/// Moves values between a struct's members and named parameters.
class FieldBinder {
 public:
  /// What the binder does with each member that it is shown.
  enum class Mode {
    describe,     ///< lists the member in `fields`, with its value as the default
    load,         ///< moves the value from `parameters` into the member
    store,        ///< moves the value from the member into `parameters`
    store_given,  ///< stores, but not a parameter whose alternative was given in its place
  };
  /// Makes a binder whose `parameters` start as `given`.
  explicit FieldBinder(Mode mode, Parameters given = {})
      : parameters(std::move(given)), mode_(mode) {}

  /// Binds a number in this SI unit to the parameter `name`.
  void operator()(std::string_view name, double& value, std::string_view unit = units::none);
  /// Binds a count or a seed.
  void operator()(std::string_view name, std::uint64_t& value);
  /// Binds a text.
  void operator()(std::string_view name, std::string& value);
  /// Binds an array of numbers in this SI unit.
  void operator()(std::string_view name, std::vector<double>& value, std::string_view unit);

  /// Binds a number whose C++ type states its unit.
  template <const std::string_view& Unit>
  void operator()(std::string_view name, Measure<Unit>& measure) {
    (*this)(name, measure.value, Unit);
  }

  /// Binds an amplitude or a slope. Throws ComponentError if an earlier one had another unit.
  template <const std::string_view& Unit>
  void operator()(std::string_view name, Signal<Unit>& signal) {
    note_unit(name, signal.unit);
    (*this)(name, signal.value, Unit);
  }

  /// Binds a parameter that may be left out.
  template <class T>
  void operator()(std::string_view name, std::optional<T>& value) {
    if (mode_ == Mode::describe || (mode_ == Mode::load && find(parameters, name) != nullptr)) {
      value.emplace();
    }
    if (value) {
      (*this)(name, *value);
      may_be_omitted();
    }
  }

  /// Says that the field that was bound last need not be given.
  void may_be_omitted();

  /// Binds `name`, which may be given in place of the parameter `replaces`. It is derived, and
  /// never stored.
  template <class T>
  void alternative(std::string_view name, std::optional<T>& value, std::string_view replaces) {
    (*this)(name, value);
    if (value) {
      note_alternative(replaces);
    }
  }

  Parameters parameters;
  std::vector<Field> fields;  ///< filled by Mode::describe
  std::string signal_unit;    ///< that the struct's amplitudes were given in

 private:
  template <class T>
  void bind(std::string_view name, T& value, std::string_view unit);
  void note_unit(std::string_view name, std::string_view unit);
  void note_alternative(std::string_view replaces);

  Mode mode_;
};

/// Collects everything that is wrong with a component's parameters. No check throws. In each,
/// `name` is the parameter that is at fault.
class Checks {
 public:
  /// Reports `message` unless the condition holds.
  void that(bool holds, std::string_view name, std::string_view message);
  /// Reports a value that is not above 0.
  template <const std::string_view& Unit>
  void positive(std::string_view name, Measure<Unit> value) {
    bound(value > 0, name, value, Unit, "above 0");
  }
  /// Reports a value that is below 0, or is NaN.
  template <const std::string_view& Unit>
  void not_negative(std::string_view name, Measure<Unit> value) {
    bound(value >= 0, name, value, Unit, "0 or more");
  }
  /// Reports "name is value, but must be expected" unless the condition holds. The value is written
  /// with its `unit`.
  void bound(bool holds, std::string_view name, double value, std::string_view unit,
             std::string_view expected);
  /// Returns the number of pulses, cycles or repetitions that `name` asks for. If that is not from
  /// 1 to `limits::pulses`, it is reported and the result is 1.
  std::uint64_t count(std::string_view name, double value);
  /// Reports that `name` gives `number` of `what`, if that is beyond the `limit`.
  void at_most(std::string_view name, double number, double limit, std::string_view what);
  /// Checks what all noises have, and returns their formula without a seed or a colour. `deviation`
  /// is the standard deviation, and `most_values` is the limit on the number of values.
  formula::Held noise(Seconds duration, double deviation, std::optional<Hertz> sample_rate,
                      double most_values);
  /// Tells whether anything has been reported.
  [[nodiscard]] bool failed() const { return !problems.empty(); }

  std::vector<Problem> problems;
};

/// The struct of a built-in type, such as SquarePulse. Every such struct has these members:
///
/// `type` is its name in protocols. `name` and `description` are free texts, and `start_time`
/// counts from the start of its parent, or from the first sample of the series.
///
/// `fields(binder)` shows each parameter to a FieldBinder. `formula(checks)` reports what is wrong
/// with the parameters, fills in those that follow from the others, and returns the waveform. The
/// constructor of Component calls both, so a user of the struct calls neither.
template <class T>
concept Shape = requires(T shape, FieldBinder& binder, Checks& checks) {
  T::type;
  shape.fields(binder);
  shape.formula(checks);
};

/// Each header of shapes ends with the list of those that it defines.
template <Shape... Shapes>
struct ShapeList {};

/// Times closer than this are the same instant.
inline constexpr double time_slack = 1e-9;

}  // namespace nwbstim
