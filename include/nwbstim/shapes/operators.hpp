#pragma once

#include <nwbstim/component.hpp>

/// \file
/// Components made of components. Children count their time from their parent's `start_time`.

namespace nwbstim {

/// The sum of its children, times `gain`.
struct Sum {
  static constexpr std::string_view type = "sum";
  std::string name{}, description{};
  Seconds start_time{};
  double gain = 1;
  std::vector<Component> components{};

  void fields(FieldBinder& field) { field("gain", gain); }
  Formula formula(Checks& /*check*/) const { return formula::Combination{.gain = gain}; }
};

/// The product of its children, such as an envelope and a sine. One factor carries the unit, and
/// the others are pure numbers.
struct Product {
  static constexpr std::string_view type = "product";
  std::string name{}, description{};
  Seconds start_time{};
  /// The name of the factor that carries the unit. By default it is the one that states a unit,
  /// or else the first.
  std::string unit_factor{};
  std::vector<Component> components{};

  void fields(FieldBinder& field) { field("unit_factor", unit_factor); }
  static Formula formula(Checks& /*check*/) {
    return formula::Combination{formula::Combination::Operation::product};
  }
};

/// The absolute value of the sum of its children.
struct Absolute {
  static constexpr std::string_view type = "absolute";
  std::string name{}, description{};
  Seconds start_time{};
  std::vector<Component> components{};

  static void fields(FieldBinder& /*field*/) {}
  static Formula formula(Checks& /*check*/) {
    return formula::Combination{formula::Combination::Operation::absolute};
  }
};

/// The sum of its children, played `count` times at equal intervals.
struct Repeat {
  static constexpr std::string_view type = "repeat";
  std::string name{}, description{};
  Seconds start_time{};
  std::uint64_t count = 0;
  Seconds interval{};                ///< onset to onset
  std::optional<Hertz> frequency{};  ///< in place of `interval`
  std::vector<Component> components{};

  void fields(FieldBinder& field) {
    field("count", count);
    field("interval", interval);
    field.alternative("frequency", frequency, "interval");
  }
  Formula formula(Checks& check) {
    if (frequency) {
      check.positive("frequency", *frequency);
      interval = 1 / *frequency;
    } else {
      check.positive("interval", interval);
      frequency = 1 / interval;
    }
    return formula::Combination{.interval = interval,
                                .count = check.count("count", static_cast<double>(count))};
  }
};

using OperatorShapes = ShapeList<Sum, Product, Absolute, Repeat>;

}  // namespace nwbstim
