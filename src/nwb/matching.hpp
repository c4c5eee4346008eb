#pragma once

#include <nwbstim/annotate.hpp>

#include "nwb/sweeps.hpp"

namespace nwbstim {

/// Which sweep of a protocol describes each selected sweep of a file.
struct Matching {
  struct Pair {
    StoredSweep stored;
    const Sweep* sweep;  ///< in the protocol
  };
  std::vector<Pair> pairs{};
  std::vector<std::string> notes{};
};

/// Sweep k goes to the k-th series, or the only sweep to all. With channels, that holds for each
/// channel and the series of its output. Throws CheckError if the counts differ.
Matching match_sweeps(const NwbFile& file, const Protocol& protocol, const EditOptions& options);

}  // namespace nwbstim
