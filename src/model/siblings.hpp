#pragma once

#include <nwbstim/component.hpp>

namespace nwbstim {

using Operation = formula::Combination::Operation;

/// The rules for components that stand side by side, in a stimulus or in an operator.
class Siblings {
 public:
  struct Size {
    int depth = 0;
    std::size_t components = 0;
    double pulses = 0;
    double generated = 0;  ///< values of noises and times of events
  };

  /// Names the unnamed, refuses a repeated name, and sorts by start time and name.
  /// Returns the name of the one that was given first.
  static std::string arrange(std::vector<Component>& components, Checks& checks);

  /// The unit that they state, which must agree with `unit` if that is not empty.
  static std::string common_unit(const std::vector<Component>& components, std::string unit,
                                 Checks& checks);

  /// From the first beginning to the last end; (0, 0) for none.
  static std::pair<double, double> extent(const std::vector<Component>& components);

  static Size size(const std::vector<Component>& components);
  static void check_limits(const Size& size, Checks& checks);

  /// Appends `added` to `components`, with a number after each name that is taken.
  static void merge(std::vector<Component>& components, const std::vector<Component>& added);
};

struct Component::Data {
  Draft draft;
  Parameters derived{};
  Formula formula{};
  double begin = 0;  // counted from start_time
  double end = 0;
  Siblings::Size size{};
};

}  // namespace nwbstim
