#pragma once

#include <map>
#include <nwbstim/compare.hpp>
#include <span>

namespace nwbstim::comparison {

/// The verdicts that occur, from the best to the worst, and how many fits have each.
inline std::map<Verdict, std::size_t> count_verdicts(std::span<const Fit> fits) {
  std::map<Verdict, std::size_t> counts;
  for (const Fit& fit : fits) {
    ++counts[fit.verdict];
  }
  return counts;
}

}  // namespace nwbstim::comparison
