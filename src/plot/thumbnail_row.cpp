#include "plot/thumbnail_row.hpp"

#include <algorithm>
#include <set>

namespace nwbstim::plot {

ThumbnailRow thumbnail_row(const std::vector<Part>& parts, const Axis& time, double left,
                           double right) {
  using Place = ThumbnailRow::Place;
  constexpr double gap = 4;
  constexpr double pitch = thumbnail_side + gap;
  std::vector<Place> all;
  for (const Part& part : parts) {
    if (!part.thumbnail.empty()) {
      const double anchor =
          (std::max(time(part.begin), left) + std::min(time(part.end), right)) / 2;
      all.push_back({&part, anchor, anchor - thumbnail_side / 2});
    }
  }
  std::ranges::stable_sort(all, {}, &Place::anchor);
  const auto room = static_cast<std::size_t>((right - left + gap) / pitch);
  if (all.size() > room) {
    std::set<std::string_view> seen;
    std::erase_if(all, [&](const Place& one) { return !seen.insert(one.part->thumbnail).second; });
  }
  ThumbnailRow row;
  const std::size_t n = std::min(all.size(), room);
  row.n_left_out = all.size() - n;
  // Frames push their neighbours to the right, and are then pushed back from the right edge.
  for (std::size_t i = 0; i < n; ++i) {
    Place place = all[i * all.size() / n];
    place.left = std::max(place.left, i == 0 ? left : row.places.back().left + pitch);
    row.places.push_back(place);
  }
  for (std::size_t i = n; i-- > 0;) {
    const double limit = i + 1 == n ? right - thumbnail_side : row.places[i + 1].left - pitch;
    row.places[i].left = std::min(row.places[i].left, limit);
  }
  return row;
}

}  // namespace nwbstim::plot
