#pragma once

#include "plot/axis.hpp"

/// SVG in the plain form that journals' tools read: attributes in place of style sheets, and text
/// as text.
namespace nwbstim::plot {

namespace ink {
inline constexpr std::string_view black = "#1a1a1a";
inline constexpr std::string_view grey = "#666666";
inline constexpr std::string_view faint = "#e6e6e6";
inline constexpr std::string_view alert = "#b84a00";

/// From the palette of Okabe and Ito, which stays distinct with any colour blindness.
std::string_view of_component(std::size_t index);
/// From dark violet through teal to green; lightness alone tells the order.
std::string of_sweep(std::size_t index, std::size_t count);
}  // namespace ink

struct TextStyle {
  double size = 10;
  std::string_view colour = ink::black;
  bool bold = false;
  std::string_view anchor{};  ///< "middle" or "end"
  bool upright = false;       ///< reads upwards

  /// An estimate, generous enough for the usual sans-serif fonts.
  [[nodiscard]] double width_of(std::string_view text) const;
  /// The text, cut with an ellipsis to fit.
  [[nodiscard]] std::string fitted(std::string_view text, double width) const;
  /// The text broken at spaces into at most three such lines.
  [[nodiscard]] std::vector<std::string> wrapped(std::string_view text, double width) const;
};

struct Span {
  std::string text;
  TextStyle style{};
};

class Svg {
 public:
  void text(double x, double y, std::string_view text, const TextStyle& style);
  /// One line of text in several styles. What does not fit into `width` is cut.
  void text(double x, double y, const std::vector<Span>& spans, double width);
  void line(double x1, double y1, double x2, double y2, std::string_view colour);
  void rectangle(double x, double y, double width, double height, std::string_view colour);
  /// A square picture with a thin border. `png` is in base 64.
  void picture(double x, double y, double side, std::string_view png);
  void curve(const std::string& path, std::string_view colour, double thickness);
  /// Groups what `draw` adds, so that a drawing program can select it as one.
  void group(std::string_view title, const std::function<void()>& draw);

  [[nodiscard]] std::string document(std::string_view title, double width, double height) const;

 private:
  std::string body_;
};

/// The `d` of a path through the points.
std::string path_of(const Outline& outline, const Axis& x, const Axis& y);

}  // namespace nwbstim::plot
