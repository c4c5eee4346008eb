#include "plot/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nwbstim/text.hpp>

#include "support/utf8.hpp"

namespace nwbstim::plot {
namespace {

std::string pixels(double value) { return fmt::format("{:g}", std::round(value * 100) / 100); }

std::string style_attributes(const TextStyle& style) {
  return fmt::format(R"( font-size="{}" fill="{}"{})", style.size, style.colour,
                     style.bold ? R"( font-weight="bold")" : "");
}

double ems_of(std::string_view character) {
  if (character.size() > 2 && character[0] != '\xE2') {  // Chinese, emoji; but not the minus sign
    return 1;
  }
  const char letter = character[0];
  if (std::string_view(" ,.:;ijlftr()").find(letter) != std::string_view::npos) {
    return 0.34;
  }
  return std::string_view("mwMW@%").find(letter) != std::string_view::npos ? 0.95
         : letter >= 'A' && letter <= 'Z'                                  ? 0.72
                                                                           : 0.62;
}

/// Takes the first character off `text`, and returns its width.
double take_width(std::string_view& text, const TextStyle& style) {
  return ems_of(take_character(text)) * style.size * (style.bold ? 1.13 : 1);
}

}  // namespace

std::string_view ink::of_component(std::size_t index) {
  static constexpr std::array<std::string_view, 6> palette{"#0072b2", "#d55e00", "#009e73",
                                                           "#cc79a7", "#e69f00", "#56b4e9"};
  return palette.at(index % palette.size());
}

std::string ink::of_sweep(std::size_t index, std::size_t count) {
  // Viridis, short of the yellow that white paper would swallow.
  static constexpr std::array<std::array<double, 3>, 5> stops{
      {{68, 1, 84}, {65, 68, 135}, {42, 120, 142}, {34, 168, 132}, {122, 209, 81}}};
  const double at =
      4.0 * static_cast<double>(index) / std::max(1.0, static_cast<double>(count) - 1);
  const auto below = std::min<std::size_t>(static_cast<std::size_t>(at), 3);
  const auto channel = [&](std::size_t i) {
    return std::lround(
        std::lerp(stops.at(below)[i], stops.at(below + 1)[i], at - static_cast<double>(below)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
}

double TextStyle::width_of(std::string_view text) const {
  double width = 0;
  while (!text.empty()) {
    width += take_width(text, *this);
  }
  return width;
}

std::string TextStyle::fitted(std::string_view text, double width) const {
  std::string whole = printable(text);
  if (width_of(whole) <= width) {
    return whole;
  }
  std::string_view rest = whole;
  for (double used = 2 * size; used < width && !rest.empty();) {
    used += take_width(rest, *this);
  }
  return whole.substr(0, whole.size() - rest.size()) + "…";
}

std::vector<std::string> TextStyle::wrapped(std::string_view text, double width) const {
  std::vector<std::string> lines;
  while (lines.size() < 2 && width_of(text) > width) {
    const std::size_t space =
        text.rfind(' ', fitted(text, width).size() - std::string_view("…").size());
    if (space == std::string_view::npos) {
      break;
    }
    lines.push_back(fitted(text.substr(0, space), width));
    text.remove_prefix(space + 1);
  }
  lines.push_back(fitted(text, width));
  return lines;
}

void Svg::text(double x, double y, std::string_view text, const TextStyle& style) {
  body_ += fmt::format(
      "<text {}{}{}>{}</text>\n",
      style.upright
          ? fmt::format("transform=\"translate({} {}) rotate(-90)\"", pixels(x), pixels(y))
          : fmt::format(R"(x="{}" y="{}")", pixels(x), pixels(y)),
      style_attributes(style),
      style.anchor.empty() ? "" : fmt::format(R"( text-anchor="{}")", style.anchor),
      escape_markup(text));
}

void Svg::text(double x, double y, const std::vector<Span>& spans, double width) {
  constexpr double gap = 8;
  body_ += fmt::format(R"(<text x="{}" y="{}">)", pixels(x), pixels(y));
  bool first = true;
  for (const auto& [text, style] : spans) {
    if (!text.empty() && width > 3 * style.size) {
      const std::string shown = style.fitted(text, width);
      body_ += fmt::format("<tspan{}{}>{}</tspan>", first ? "" : fmt::format(R"( dx="{}")", gap),
                           style_attributes(style), escape_markup(shown));
      width -= style.width_of(shown) + gap;
      first = false;
    }
  }
  body_ += "</text>\n";
}

void Svg::line(double x1, double y1, double x2, double y2, std::string_view colour) {
  body_ += fmt::format(R"(<line x1="{}" y1="{}" x2="{}" y2="{}" stroke="{}" stroke-width="0.75"/>)"
                       "\n",
                       pixels(x1), pixels(y1), pixels(x2), pixels(y2), colour);
}

void Svg::rectangle(double x, double y, double width, double height, std::string_view colour) {
  body_ += fmt::format(R"(<rect x="{}" y="{}" width="{}" height="{}" fill="{}"/>)"
                       "\n",
                       pixels(x), pixels(y), pixels(width), pixels(height), colour);
}

void Svg::picture(double x, double y, double side, std::string_view png) {
  // Drawing programs that know only SVG 1.1 need the xlink form of the address.
  body_ += fmt::format(
      R"(<image x="{0}" y="{1}" width="{2}" height="{2}" xmlns:xlink="http://www.w3.org/1999/xlink" )"
      R"(xlink:href="data:image/png;base64,{3}"/>)"
      "\n",
      pixels(x), pixels(y), pixels(side), png);
  curve(fmt::format("M{0} {1}h{2}v{2}h-{2}z", pixels(x), pixels(y), pixels(side)), ink::grey, 0.5);
}

void Svg::curve(const std::string& path, std::string_view colour, double thickness) {
  body_ += fmt::format(R"(<path fill="none" stroke="{}" stroke-width="{}" d="{}"/>)"
                       "\n",
                       colour, thickness, path);
}

void Svg::group(std::string_view title, const std::function<void()>& draw) {
  body_ += fmt::format("<g><title>{}</title>\n", escape_markup(title));
  draw();
  body_ += "</g>\n";
}

std::string Svg::document(std::string_view title, double width, double height) const {
  return fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round" stroke-linecap="round">
<title>{2}</title>
<rect width="{0}" height="{1}" fill="#ffffff"/>
{3}</svg>
)",
      pixels(width), pixels(height), escape_markup(title), body_);
}

std::string path_of(const Outline& outline, const Axis& x, const Axis& y) {
  // Whole hundredths and tenths of a pixel, so that relative steps add up without drift.
  std::string path;
  std::optional<std::pair<long, long>> pen;
  for (const Point& point : outline.points) {
    const double across = 100 * x(point.time);
    const double down = 10 * y(point.value);
    if (!(std::abs(across) + std::abs(down) < 1e9)) {
      pen.reset();
      continue;
    }
    const std::pair to{std::lround(across), std::lround(down)};
    const double dx = static_cast<double>(to.first - (pen ? pen->first : 0)) / 100;
    const double dy = static_cast<double>(to.second - (pen ? pen->second : 0)) / 10;
    if (!pen) {
      path += fmt::format("M{} {}h0", dx, dy);  // a lone sample is a dot
    } else if (dx != 0 && dy != 0) {
      path += fmt::format("l{} {}", dx, dy);
    } else if (to != *pen) {
      path += fmt::format("{}{}", dx == 0 ? 'v' : 'h', dx + dy);
    }
    pen = to;
  }
  return path;
}

}  // namespace nwbstim::plot
