#include "infer/cells.hpp"

namespace nwbstim::inference {

std::vector<Cell> cells_of(const std::vector<Segment>& segments, double least) {
  std::vector<Cell> cells;
  for (std::size_t k = 0; k < segments.size(); ++k) {
    const std::size_t at = segments[k].begin;
    const bool is_ramp =
        std::abs(segments[k].slope()) * static_cast<double>(segments[k].size()) > 4 * least;
    if (k > 0 && !is_ramp && !cells.back().sloped &&
        std::abs(segments[k].at(at) - segments[k - 1].at(segments[k - 1].end)) < least) {
      cells.back().end = segments[k].end;
    } else {
      cells.push_back({segments[k], is_ramp});
    }
  }
  for (Cell& cell : cells) {
    const std::size_t lead = std::min<std::size_t>(cell.size() / 2, 24);
    cell.begin += lead;
    cell.end -= lead / 2;
  }
  return cells;
}

Column within_cells(std::span<const double> values, const std::vector<Cell>& cells) {
  Column rest(values.size(), NAN);
  for (const Cell& cell : cells) {
    const LineFit fit = fit_line(values, cell);
    const double slope = cell.sloped ? fit.slope() : 0;
    for (std::size_t i = cell.begin; i < cell.end; ++i) {
      rest[i] = values[i] - fit.mean_y - slope * (static_cast<double>(i) - fit.mean_x);
    }
  }
  return rest;
}

}  // namespace nwbstim::inference
