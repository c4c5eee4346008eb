#pragma once

#include "plot/sheet.hpp"
#include "plot/svg.hpp"

namespace nwbstim::plot {

/// 190 mm at 96 pixels to the inch: the width of a journal's page.
inline constexpr double figure_width = 718;

/// Sweeps that are drawn over one another.
struct Panel {
  std::string letter{};
  std::string title{};
  std::string subtitle{};
  std::string verdicts{};
  std::vector<std::string> notes{};
  std::vector<Sheet> sheets{};
};

/// Draws from `top` down, and returns where it ended.
double draw_panel(Svg& svg, const Panel& panel, double top);

}  // namespace nwbstim::plot
