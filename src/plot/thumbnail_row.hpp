#pragma once

#include "plot/axis.hpp"
#include "plot/lanes.hpp"

/// Where the small frames of a row of bars go in a figure.
namespace nwbstim::plot {

inline constexpr double thumbnail_side = 40;

struct ThumbnailRow {
  struct Place {
    const Part* part;
    double anchor;  ///< the middle of its bar
    double left;
  };
  std::vector<Place> places{};
  std::size_t n_left_out = 0;  ///< of the different pictures
};

/// Each frame is as near to its bar as its neighbours allow, between `left` and `right`. If there
/// is no room for all, a picture that repeats stands once, and then an even sample is taken.
ThumbnailRow thumbnail_row(const std::vector<Part>& parts, const Axis& time, double left,
                           double right);

}  // namespace nwbstim::plot
