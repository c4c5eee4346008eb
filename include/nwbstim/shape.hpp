#pragma once

#include <nwbstim/error.hpp>
#include <nwbstim/formula.hpp>
#include <nwbstim/parameters.hpp>
#include <nwbstim/units.hpp>

/// What the struct of a built-in type is written with. Such a struct has `name`, `description` and
/// `start_time`, lists its parameters in `fields`, and checks them and states its meaning in
/// `formula`.
namespace nwbstim {

/// Moves values between a struct's members and named parameters.
class FieldBinder {
 public:
  enum class Mode {
    describe,
    load,
    store,
    store_given,  ///< without a parameter whose alternative was given in its place
  };
  explicit FieldBinder(Mode mode, Parameters given = {})
      : parameters(std::move(given)), mode_(mode) {}

  void operator()(std::string_view name, double& value, std::string_view unit = units::none);
  void operator()(std::string_view name, std::uint64_t& value);
  void operator()(std::string_view name, std::string& value);
  void operator()(std::string_view name, std::vector<double>& value, std::string_view unit);

  template <const std::string_view& Unit>
  void operator()(std::string_view name, Measure<Unit>& measure) {
    (*this)(name, measure.value, Unit);
  }

  template <const std::string_view& Unit>
  void operator()(std::string_view name, Signal<Unit>& signal) {
    note_unit(name, signal.unit);
    (*this)(name, signal.value, Unit);
  }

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

  /// The field before need not be given.
  void may_be_omitted();

  /// `name` may be given in place of the parameter `replaces`. It is derived, never stored.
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

/// Collects everything that is wrong with a component's parameters.
class Checks {
 public:
  void that(bool holds, std::string_view name, std::string_view message);
  template <const std::string_view& Unit>
  void positive(std::string_view name, Measure<Unit> value) {
    bound(value > 0, name, value, Unit, "above 0");
  }
  template <const std::string_view& Unit>
  void not_negative(std::string_view name, Measure<Unit> value) {
    bound(value >= 0, name, value, Unit, "0 or more");
  }
  /// Reports "`name` is `value`, but must be `expected`" unless `holds`.
  void bound(bool holds, std::string_view name, double value, std::string_view unit,
             std::string_view expected);
  /// The number of pulses, cycles or repetitions that `name` asks for, within the limit.
  std::uint64_t count(std::string_view name, double value);
  /// Reports that `name` gives `number` of `what`, if that is beyond the `limit`.
  void at_most(std::string_view name, double number, double limit, std::string_view what);
  /// Checks what all noises have, and gives their formula without a seed or a colour.
  formula::Held noise(Seconds duration, double deviation, std::optional<Hertz> sample_rate,
                      double most_values);
  [[nodiscard]] bool failed() const { return !problems.empty(); }

  std::vector<Problem> problems;
};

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
