#include "nwb/samples_ahead.hpp"

#include <algorithm>

namespace nwbstim {
namespace {

/// Enough to keep all connections busy, and few enough that usual sweeps fit into one prefetch.
constexpr std::size_t most_series_ahead = 64;

}  // namespace

void SamplesAhead::expect(std::vector<std::pair<std::string, h5::Address>> series) {
  const std::lock_guard held(mutex_);
  waiting_ = std::move(series);
}

void SamplesAhead::fetch(const h5::File& file, const std::string& path) {
  if (!file.is_remote()) {
    return;
  }
  file.require_intact();
  const std::lock_guard held(mutex_);
  const auto first = std::ranges::find(waiting_, path, [](const auto& one) { return one.first; });
  if (first == waiting_.end()) {
    return;
  }
  const auto last = first + std::min(static_cast<std::ptrdiff_t>(at_once_), waiting_.end() - first);
  std::vector<h5::Address> addresses;
  std::transform(first, last, std::back_inserter(addresses),
                 [](const auto& one) { return one.second; });
  waiting_.erase(first, last);
  at_once_ = std::min(2 * at_once_, most_series_ahead);
  file.prefetch(addresses, h5::Reach::values);
}

}  // namespace nwbstim
