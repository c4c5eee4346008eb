#pragma once

#include "mies/epochs.hpp"

namespace nwbstim::mies {

inline constexpr int n_headstages = 8;

/// The lab notebook of one device, under /general/labnotebook. It has a table of texts and one of
/// numbers. Each has a row for each time that something was noted, a column for each key, and a
/// layer for each headstage, with a last layer for what holds for all of them.
class Notebook {
 public:
  /// Keeps only the entries that tell the structure of a sweep. Throws InputError.
  explicit Notebook(const h5::Object& group);

  /// From the entry `Epochs`, or else from the wave note and the delays. Empty if there is neither.
  [[nodiscard]] std::vector<Epoch> epochs(std::uint64_t sweep, std::size_t headstage) const;

 private:
  /// By key, sweep and layer. A later row replaces an earlier one.
  template <class T>
  using Entries = std::map<std::tuple<std::string, double, std::size_t>, T>;

  Entries<std::string> texts_;
  Entries<double> numbers_;
};

}  // namespace nwbstim::mies
