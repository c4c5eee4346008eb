#pragma once

#include "protocol/value_reader.hpp"

namespace nwbstim {

/// The order in which a document's sweeps are given.
struct Schedule {
  std::size_t family_size = 1;
  /// For each sweep that is given, its place in the family, from 0.
  std::vector<std::size_t> order{};
};

/// Reads `sweeps`, `repeats` and `shuffle`. Without `sweeps`, a range such as {first, last, step}
/// gives the size of the family. Each channel of a sweep counts towards the limit, as do the
/// `earlier` ones.
Schedule read_schedule(const DocumentNode& document, ValueReader& values, std::size_t earlier,
                       std::size_t channels);

}  // namespace nwbstim
