#pragma once

#include <nwbstim/annotate.hpp>

namespace nwbstim {

/// A report for each series, without a fit.
inline std::vector<SeriesReport> as_reports(std::vector<Series> series) {
  std::vector<SeriesReport> reports;
  reports.reserve(series.size());
  for (Series& one : series) {
    reports.push_back({std::move(one)});
  }
  return reports;
}

}  // namespace nwbstim
