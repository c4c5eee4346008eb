#include "plot/panel.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plot/thumbnail_row.hpp"

namespace nwbstim::plot {
namespace {

constexpr double plot_left = 72;
constexpr double plot_right = figure_width - 18;
constexpr double axis_gap = 6;
constexpr TextStyle quiet{.colour = ink::grey};

/// The same lane of each sheet; null where a sheet lacks it.
struct Overlay {
  const Lane* first;
  std::vector<const Lane*> lanes;

  [[nodiscard]] bool is_alike() const {
    return std::ranges::all_of(lanes, [&](const Lane* lane) {
      return lane != nullptr && lane->outline.points == first->outline.points;
    });
  }

  [[nodiscard]] Range range() const {
    Range range;
    for (const Lane* lane : lanes) {
      range.add(lane != nullptr ? lane->outline.range : Range{});
    }
    return range;
  }
};

/// A lane that only some sweeps have goes after the one that it follows in those.
std::vector<Overlay> overlays_of(const std::vector<Sheet>& sheets) {
  std::vector<Overlay> overlays;
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    auto next = overlays.begin();
    for (const Lane& lane : sheets[i].lanes) {
      auto found = std::ranges::find(overlays, lane.key,
                                     [](const Overlay& seen) { return seen.first->key; });
      if (found == overlays.end()) {
        found = overlays.insert(next, {&lane, std::vector<const Lane*>(sheets.size())});
      }
      found->lanes[i] = &lane;
      next = found + 1;
    }
  }
  return overlays;
}

class PanelPainter {
 public:
  PanelPainter(Svg& svg, const Panel& panel, double top)
      : svg_(svg),
        panel_(panel),
        overlays_(overlays_of(panel.sheets)),
        time_(time_axis(std::ranges::max_element(panel.sheets, {}, &Sheet::duration)->duration,
                        plot_left, plot_right)),
        y_(top) {}

  double draw() {
    draw_heading();
    for (const Overlay& overlay : overlays_) {
      svg_.group(overlay.first->label, [&] { draw_lane(overlay); });
    }
    if (!overlays_.empty()) {
      draw_time_axis();
    }
    const auto shares_a_row = [](const Overlay& overlay) {
      return overlay.first->parts.size() > 1;
    };
    if (!bar_types_.empty() && std::ranges::any_of(overlays_, shares_a_row)) {
      draw_bar_key();
    }
    for (const std::string& note : panel_.notes) {
      draw_paragraph(note, quiet);
    }
    return y_;
  }

 private:
  void draw_paragraph(std::string_view text, const TextStyle& style) {
    for (const std::string& line : style.wrapped(text, plot_right - plot_left)) {
      svg_.text(plot_left, y_ += 14, line, style);
    }
  }

  void draw_heading() {
    constexpr TextStyle title{.size = 13, .bold = true};
    y_ += 14;
    if (!panel_.letter.empty()) {
      svg_.text(12, y_, panel_.letter, {.size = 15, .bold = true});
    }
    const double width = plot_right - plot_left;
    svg_.text(plot_left, y_,
              {{title.fitted(panel_.title, 0.65 * width), title}, {panel_.subtitle, quiet}}, width);
    if (panel_.sheets.size() > 1) {
      draw_colour_key();
    }
    y_ += 4;
  }

  void draw_colour_key() {
    const std::size_t n = panel_.sheets.size();
    const bool all_alike = std::ranges::all_of(overlays_, &Overlay::is_alike);
    const std::size_t n_swatches = all_alike ? 1 : n;
    const double swatch = std::min(16.0, 144.0 / static_cast<double>(n_swatches));
    y_ += 17;
    for (std::size_t i = 0; i < n_swatches; ++i) {
      svg_.rectangle(plot_left + swatch * static_cast<double>(i), y_ - 7,
                     swatch > 5 ? swatch - 1 : swatch + 0.5, 7,
                     all_alike ? std::string(ink::black) : ink::of_sweep(i, n));
    }
    const double x = plot_left + swatch * static_cast<double>(n_swatches) + 6;
    const double half = (plot_right - x) / 2 - 50;
    svg_.text(x, y_,
              fmt::format("{} {} {}{}", quiet.fitted(panel_.sheets.front().name, half),
                          n == 2 ? "and" : "to", quiet.fitted(panel_.sheets.back().name, half),
                          all_alike ? ", all alike" : ""),
              quiet);
  }

  void draw_lane(const Overlay& overlay) {
    const Lane& lane = *overlay.first;
    const bool is_component = lane.kind == Lane::Kind::component;
    const bool is_tall = lane.kind == Lane::Kind::sum || lane.kind == Lane::Kind::recorded;
    component_count_ += is_component && lane.depth == 0 ? 1 : 0;
    const std::string_view colour =
        is_component && bar_types_.empty() ? ink::of_component(component_count_ - 1) : ink::black;
    draw_caption(overlay);
    if (lane.kind == Lane::Kind::bars) {
      draw_bars(lane);
      draw_thumbnails(lane);
      return;
    }
    const auto failed = std::ranges::find_if(
        overlay.lanes, [](const Lane* one) { return one != nullptr && !one->problem.empty(); });
    if (failed != overlay.lanes.end()) {
      draw_paragraph("Not drawn: " + (*failed)->problem, {.colour = ink::alert});
      if (overlay.range().empty()) {
        return;
      }
    }
    const double top = y_ + 8;
    y_ = top + (is_tall ? 96 : panel_.sheets.size() > 1 || !is_component ? 44 : 32);
    const Axis values =
        value_axis(is_tall ? shared_range() : overlay.range(), lane.unit, is_tall ? 4 : 0, y_, top);
    draw_value_axis(values, is_tall ? quantity_name(lane.unit) : "");
    if (lane.kind == Lane::Kind::residual) {
      mark_departures(top);
    }
    draw_curves(overlay, values, colour);
  }

  void draw_caption(const Overlay& overlay) {
    constexpr TextStyle name{.size = 11, .bold = true};
    const Lane& lane = *overlay.first;
    const double x = plot_left + 12 * lane.depth;
    const std::string label = name.fitted(lane.label, (plot_right - x) / 2);
    std::string caption = lane.kind == Lane::Kind::residual ? panel_.verdicts : "";
    if (!lane.parts.empty()) {
      const double room = plot_right - x - name.width_of(label) - 8;
      caption = caption_of(overlay.lanes,
                           [&](std::string_view text) { return quiet.width_of(text) < room; });
    }
    y_ += 22;
    if (lane.depth > 0) {
      svg_.curve(fmt::format("M{} {}v5h5", x - 9, y_ - 9), ink::grey, 0.75);
    }
    svg_.text(x, y_, {{label, name}, {caption, quiet}}, plot_right - x);
  }

  /// Bars that share a lane are coloured by type, and named where there is room.
  void draw_bars(const Lane& lane) {
    constexpr double height = 14;
    y_ += 6 + height;
    svg_.line(plot_left, y_ - height / 2, plot_right, y_ - height / 2, ink::faint);
    for (const Part& part : lane.parts) {
      const double left = std::max(time_(part.begin), plot_left);
      const double width = std::min(time_(part.end), plot_right) - left;
      const std::string& type = part.component.type().name;
      const auto kind = std::ranges::find(bar_types_, type) - bar_types_.begin();
      if (kind == std::ssize(bar_types_)) {
        bar_types_.push_back(type);
      }
      // The first three colours are the dark ones.
      const TextStyle inside{
          .size = 9, .colour = kind % 6 < 3 ? "#ffffff" : ink::black, .bold = true};
      svg_.group(part.component.name(), [&] {
        svg_.rectangle(left, y_ - height, std::max(width - 0.5, 0.5), height,
                       ink::of_component(static_cast<std::size_t>(kind)));
        if (lane.parts.size() > 1 && inside.width_of(part.component.name()) + 6 < width) {
          svg_.text(left + 3, y_ - 4, part.component.name(), inside);
        }
      });
    }
  }

  /// Each frame hangs on a line from the middle of its bar.
  void draw_thumbnails(const Lane& lane) {
    constexpr double drop = 6;
    const ThumbnailRow row = thumbnail_row(lane.parts, time_, plot_left, plot_right);
    for (const auto& [part, anchor, left] : row.places) {
      svg_.line(anchor, y_, left + thumbnail_side / 2, y_ + drop, ink::grey);
      svg_.picture(left, y_ + drop, thumbnail_side, part->thumbnail);
    }
    y_ += row.places.empty() ? 0 : drop + thumbnail_side;
    if (row.n_left_out > 0) {
      draw_paragraph(fmt::format("{} more frames differ from these. An HTML plot has them all.",
                                 row.n_left_out),
                     quiet);
    }
  }

  void draw_bar_key() {
    double x = plot_left;
    y_ += 14;
    for (std::size_t i = 0; i < bar_types_.size(); ++i) {
      const std::string type = quiet.fitted(bar_types_[i], 200);
      if (x + 12 + quiet.width_of(type) > plot_right) {
        x = plot_left;
        y_ += 14;
      }
      svg_.rectangle(x, y_ - 8, 8, 8, ink::of_component(i));
      svg_.text(x + 12, y_, type, quiet);
      x += 24 + quiet.width_of(type);
    }
  }

  /// The sum and the recorded samples share a scale.
  [[nodiscard]] Range shared_range() const {
    Range range;
    for (const Overlay& overlay : overlays_) {
      if (overlay.first->kind == Lane::Kind::sum || overlay.first->kind == Lane::Kind::recorded) {
        range.add(overlay.range());
      }
    }
    return range;
  }

  void draw_value_axis(const Axis& values, std::string_view quantity) {
    constexpr double x = plot_left - axis_gap;
    for (const Axis::Tick& tick : time_.ticks) {
      svg_.line(time_(tick.value), values.from, time_(tick.value), values.to, ink::faint);
    }
    svg_.line(x, values.from, x, values.to, ink::black);
    for (const Axis::Tick& tick : values.ticks) {
      svg_.line(x - 3, values(tick.value), x, values(tick.value), ink::black);
      svg_.text(x - 5, values(tick.value) + 3.5, tick.label, {.anchor = "end"});
    }
    constexpr TextStyle style{.anchor = "middle", .upright = true};
    const std::string& symbol = values.unit.symbol;
    const std::string label = quantity.empty() ? symbol : fmt::format("{} ({})", quantity, symbol);
    if (!label.empty()) {
      svg_.text(20, (values.from + values.to) / 2,
                style.fitted(label, values.from - values.to + 26), style);
    }
  }

  void mark_departures(double top) {
    for (const Sheet& sheet : panel_.sheets) {
      if (sheet.fit && sheet.fit->departure) {
        svg_.curve(fmt::format("M{:.2f} {}l-2.5-4h5z", time_(sheet.fit->departure->time), top - 1),
                   ink::alert, 1.5);
      }
    }
  }

  /// A lane that is the same in every sweep is drawn once, in black.
  void draw_curves(const Overlay& overlay, const Axis& values, std::string_view colour) {
    std::vector<std::string> paths;
    std::size_t most_points = 0;
    for (const Lane* lane : overlay.lanes) {
      paths.push_back(lane != nullptr ? path_of(lane->outline, time_, values) : "");
      most_points = std::max(most_points, lane != nullptr ? lane->outline.points.size() : 0);
    }
    const double thickness = most_points > 800 ? 0.7 : 1.1;
    if (std::ranges::count(paths, paths[0]) == std::ssize(paths)) {
      svg_.curve(paths[0], paths.size() == 1 ? colour : ink::black, thickness);
      return;
    }
    for (std::size_t i = paths.size(); i-- > 0;) {
      if (!paths[i].empty()) {
        svg_.curve(paths[i], ink::of_sweep(i, paths.size()), thickness);
      }
    }
  }

  void draw_time_axis() {
    y_ += axis_gap + 2;
    svg_.line(plot_left, y_, plot_right, y_, ink::black);
    for (const Axis::Tick& tick : time_.ticks) {
      svg_.line(time_(tick.value), y_, time_(tick.value), y_ + 3, ink::black);
      svg_.text(time_(tick.value), y_ + 15, tick.label, {.anchor = "middle"});
    }
    svg_.text((plot_left + plot_right) / 2, y_ += 30, fmt::format("Time ({})", time_.unit.symbol),
              {.anchor = "middle"});
  }

  Svg& svg_;
  const Panel& panel_;
  std::vector<Overlay> overlays_;
  Axis time_;
  double y_;
  std::size_t component_count_ = 0;
  std::vector<std::string> bar_types_;
};

}  // namespace

double draw_panel(Svg& svg, const Panel& panel, double top) {
  double bottom = top;
  svg.group(panel.title, [&] { bottom = PanelPainter(svg, panel, top).draw(); });
  return bottom;
}

}  // namespace nwbstim::plot
