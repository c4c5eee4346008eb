#pragma once

#include <string>
#include <vector>

/// \file
/// Brings the stored numbers of a series into SI.

namespace nwbstim {

/// How the stored numbers of a series become values: `number * conversion + offset`, in `unit`.
struct Scaling {
  std::string unit{};
  double conversion = 1;
  double offset = 0;
  /// What was odd about the stored scaling, and how that was read.
  std::vector<std::string> notes{};
};

/// Returns the scaling that leads to SI, from the attributes that a series stores. `fixed_unit` is
/// the unit that its NWB type prescribes, if any, and it wins over a stored unit of another
/// dimension. Throws InputError if the size of the unit is in doubt.
Scaling to_si(const Scaling& stored, const std::string& fixed_unit = {});

}  // namespace nwbstim
