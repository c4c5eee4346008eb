#include "infer/measured/cells.hpp"

namespace nwbstim::inference {

std::vector<Cell> cells_of(const std::vector<Segment>& segments, const Measurement& measurement,
                           double least) {
  const double sigma = measurement.noise.sigma;
  const auto goes_on = [&](const Segment& before, const Segment& after) {
    const double level = before.at(before.end);
    const auto strays = [&](double value) { return std::abs(value - level) > (least + 4) * sigma; };
    return std::abs(after.at(after.begin) - level) < least * sigma &&
           std::ranges::none_of(
               std::span(measurement.clean).subspan(before.end, after.begin - before.end), strays);
  };
  std::vector<Cell> cells;
  for (std::size_t k = 0; k < segments.size(); ++k) {
    const double rise = std::abs(segments[k].slope()) * static_cast<double>(segments[k].size());
    const bool is_ramp = rise > std::min(4 * least, 16.0) * sigma;
    if (k > 0 && !is_ramp && !cells.back().sloped && goes_on(segments[k - 1], segments[k])) {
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
