#pragma once

#include <nwbstim/component_type.hpp>

/// \file
/// One part of a stimulus, of any type.

namespace nwbstim {

/// One part of a stimulus. It is checked on construction, never changes, and is cheap to copy.
class Component {
 public:
  /// A component before it is checked.
  struct Draft {
    TypePointer type{};
    std::string name{};  ///< if empty, the stimulus names it after its type
    std::string description{};
    double start_time = 0;
    Parameters parameters{};
    std::vector<Component> components{};
    std::string unit{};  ///< of its amplitudes; if empty, it takes the unit of the series
    std::string role{};
  };

  /// Checks the draft, and fills in its defaults. Throws ComponentError, which lists everything
  /// that is wrong.
  explicit Component(Draft draft);

  /// Makes a component from the struct of a built-in type, such as SquarePulse. Throws
  /// ComponentError if a value is out of range, or the amplitudes differ in unit.
  template <Shape T>
  Component(T shape) : Component(draft_of(std::move(shape))) {}

  /// Returns its type, which lists the parameters with their units.
  [[nodiscard]] const ComponentType& type() const { return *draft().type; }
  /// Returns its name. One that has none gets one when it joins a stimulus or a parent.
  [[nodiscard]] const std::string& name() const { return draft().name; }
  /// Returns the experimenter's text about it, which may be empty.
  [[nodiscard]] const std::string& description() const { return draft().description; }
  /// Returns what it does in the experiment, such as "test_pulse", or "" if that is not stated.
  [[nodiscard]] const std::string& role() const { return draft().role; }
  /// Returns the seconds from the start of its parent, or from the first sample of the series.
  [[nodiscard]] double start_time() const { return draft().start_time; }
  /// Returns the parameters as they are stored: in SI, in the order of the schema, with defaults.
  [[nodiscard]] const Parameters& parameters() const { return draft().parameters; }
  /// Returns the values that follow from the parameters, such as a train's frequency.
  [[nodiscard]] const Parameters& derived() const;
  /// Returns its children, in order of start time and name.
  [[nodiscard]] const std::vector<Component>& components() const { return draft().components; }
  /// Returns the SI unit of its amplitudes, or "" if they take the unit of the series.
  [[nodiscard]] const std::string& unit() const { return draft().unit; }
  /// Returns the unit of a child's amplitudes, given that this component's are in `own_unit`. It is
  /// `units::none` for a factor that is a pure number. For a child that is named after a field and
  /// drives it, it is the unit of that field.
  [[nodiscard]] std::string unit_of(const Component& child, std::string_view own_unit) const;

  /// Returns a stored or derived number, or "start_time", in SI. Throws InputError if there is no
  /// number of that name.
  [[nodiscard]] double number(std::string_view parameter) const;

  /// Tells whether a stored parameter has the value that it would get if it were left out.
  [[nodiscard]] bool has_default(std::string_view parameter) const;

  /// Returns the time in seconds before which it is zero, on the clock of `start_time`.
  [[nodiscard]] double begin_time() const;
  /// Returns the time in seconds from which it is zero, on the same clock. It may be infinite.
  [[nodiscard]] double end_time() const;
  /// Returns its waveform in the form that the renderer takes.
  [[nodiscard]] const Formula& formula() const;

  /// Returns everything that it is made of, to make a changed copy from.
  [[nodiscard]] const Draft& draft() const;
  /// Returns a copy with this name. Throws ComponentError if NWB cannot store the text.
  [[nodiscard]] Component with_name(std::string name) const;
  /// Returns a copy with this role, or with none for "". Throws ComponentError if NWB cannot store
  /// the text, or if its type has a parameter named "role".
  [[nodiscard]] Component with_role(std::string role) const;
  /// Returns a copy that starts at this many seconds. Throws ComponentError if that is not finite.
  [[nodiscard]] Component with_start_time(double start_time) const;
  /// Returns a copy with this value, in SI. Defaults that follow from the parameter, such as a
  /// train's duration, follow the new value. Throws ComponentError if the type has no such
  /// parameter, or the value is not allowed.
  [[nodiscard]] Component with_parameter(std::string_view parameter, Value value) const;

  /// Returns it as the struct `T`, such as PulseTrain, or nothing if it is of another type.
  template <Shape T>
  [[nodiscard]] std::optional<T> as() const {
    if (type().name != T::type) {
      return std::nullopt;
    }
    T shape{.name = name(), .description = description(), .start_time = start_time()};
    FieldBinder binder(FieldBinder::Mode::load, parameters());
    shape.fields(binder);
    if constexpr (requires { shape.components; }) {
      shape.components = components();
    }
    return shape;
  }

  /// Tells whether the descriptions are the same. `same_waveform` compares what they mean.
  bool operator==(const Component& other) const;

 private:
  friend class Siblings;
  struct Data;

  template <Shape T>
  static Draft draft_of(T shape) {
    FieldBinder binder(FieldBinder::Mode::store_given);
    shape.fields(binder);
    Draft draft{TypeCatalog::built_in().at(T::type), std::move(shape.name),
                std::move(shape.description),        shape.start_time,
                std::move(binder.parameters),        {},
                std::move(binder.signal_unit)};
    if constexpr (requires { shape.components; }) {
      draft.components = std::move(shape.components);
    }
    return draft;
  }

  std::shared_ptr<const Data> data_;
};

/// Tells whether a component of a lab's type holds the children that its recipe gives, to within
/// rounding. It is true for a type without a recipe. Throws InputError if the recipe cannot be
/// followed with the component's parameters.
bool follows_recipe(const Component& component);

}  // namespace nwbstim
