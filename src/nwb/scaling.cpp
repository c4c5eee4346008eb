#include <fmt/format.h>

#include <cmath>
#include <nwbstim/quantity.hpp>
#include <nwbstim/rounding.hpp>
#include <nwbstim/scaling.hpp>
#include <nwbstim/units.hpp>

namespace nwbstim {
namespace {

/// A conversion of 0.001 that went through float32 is still meant as 0.001.
double as_meant(double value) {
  if (!(std::abs(value) < 1e38) || static_cast<double>(static_cast<float>(value)) != value) {
    return value;
  }
  const double meant = round_decimal(value, 0, 6);
  return static_cast<float>(meant) == static_cast<float>(value) ? meant : value;
}

}  // namespace

Scaling to_si(const Scaling& stored, const std::string& fixed_unit) {
  const Unit unit = parse_unit(stored.unit);
  Scaling si{.unit = !fixed_unit.empty() ? fixed_unit
                     : unit.name.empty() ? std::string(units::none)
                                         : unit.name,
             .conversion = as_meant(stored.conversion),
             .offset = as_meant(stored.offset)};
  double factor = unit.scale();
  if (!fixed_unit.empty() && unit.name != fixed_unit) {
    si.notes.push_back(
        fmt::format("its unit is \"{}\", but its type is always in {}, so it is read as {}",
                    stored.unit, fixed_unit, fixed_unit));
    factor = 1;
  } else if (!fixed_unit.empty() && factor != 1) {
    const bool twice = std::abs(std::log10(std::abs(si.conversion) / factor)) < 1.5;
    si.notes.push_back(
        fmt::format(fmt::runtime(twice ? "its unit is \"{}\", but its conversion leads to {} "
                                         "already, so the prefix is ignored"
                                       : "its unit is \"{}\", so its values are scaled to {}"),
                    stored.unit, fixed_unit));
    factor = twice ? 1 : factor;
  }
  si.conversion *= factor;
  si.offset *= factor;
  return si;
}

}  // namespace nwbstim
