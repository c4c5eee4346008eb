#pragma once

#include <map>
#include <string>

namespace nwbstim {

/// What a number measures, as powers of base units. Amperes times seconds are coulombs.
class Dimension {
 public:
  /// That of a pure number.
  Dimension() = default;
  /// That of a unit in any spelling. One that is not known is a base unit of its own.
  explicit Dimension(std::string_view unit);

  /// This one times a power of another.
  [[nodiscard]] Dimension times(const Dimension& other, double exponent = 1) const;
  bool operator==(const Dimension&) const = default;

 private:
  std::map<std::string, double> powers_;  ///< none of them is 0
};

}  // namespace nwbstim
