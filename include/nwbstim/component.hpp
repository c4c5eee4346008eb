#pragma once

#include <nwbstim/component_type.hpp>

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
    std::string unit{};  ///< of its amplitudes; empty: whatever unit the series has
    std::string role{};
  };

  /// Throws ComponentError with everything that is wrong.
  explicit Component(Draft draft);

  template <Shape T>
  Component(T shape) : Component(draft_of(std::move(shape))) {}

  [[nodiscard]] const ComponentType& type() const { return *draft().type; }
  [[nodiscard]] const std::string& name() const { return draft().name; }
  [[nodiscard]] const std::string& description() const { return draft().description; }
  /// What it does in the experiment, such as "test_pulse". Empty if that is not stated.
  [[nodiscard]] const std::string& role() const { return draft().role; }
  /// Seconds from the start of its parent, or from the first sample of the series.
  [[nodiscard]] double start_time() const { return draft().start_time; }
  /// As they are stored: in SI, in the order of the schema, with defaults filled in.
  [[nodiscard]] const Parameters& parameters() const { return draft().parameters; }
  /// Values that follow from the parameters, such as a train's frequency.
  [[nodiscard]] const Parameters& derived() const;
  /// Its children, in order of start time and name.
  [[nodiscard]] const std::vector<Component>& components() const { return draft().components; }
  [[nodiscard]] const std::string& unit() const { return draft().unit; }
  /// The unit of a child's amplitudes where this component's are in `own_unit`. It is
  /// `units::none` for a factor that is a pure number, and a field's unit for a child that is
  /// named after the field and drives it.
  [[nodiscard]] std::string unit_of(const Component& child, std::string_view own_unit) const;

  /// A numeric parameter, stored or derived. Throws InputError if it has none of that name.
  [[nodiscard]] double number(std::string_view parameter) const;

  /// Whether a stored parameter has the value that it would get if it were left out.
  [[nodiscard]] bool has_default(std::string_view parameter) const;

  /// It is zero outside [begin_time, end_time), on the clock of `start_time`. The end may be
  /// infinite.
  [[nodiscard]] double begin_time() const;
  [[nodiscard]] double end_time() const;
  [[nodiscard]] const Formula& formula() const;

  /// Everything that was given, to make a changed copy from.
  [[nodiscard]] const Draft& draft() const;
  [[nodiscard]] Component with_name(std::string name) const;
  [[nodiscard]] Component with_role(std::string role) const;
  [[nodiscard]] Component with_start_time(double start_time) const;
  /// Defaults that follow from the parameter, such as a train's duration, follow the new value.
  [[nodiscard]] Component with_parameter(std::string_view parameter, Value value) const;

  /// The struct of its type, or nothing if it is of another type.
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

  /// Whether the descriptions are the same. `same_waveform` compares what they mean.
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

/// Whether a component of a lab's type holds the children that its recipe gives, to within
/// rounding. True for any other component.
bool follows_recipe(const Component& component);

}  // namespace nwbstim
