#pragma once

#include <map>

#include "infer/family/numbers.hpp"

namespace nwbstim::inference {

/// The own description of each sweep, by its place in the family. Each begins with a holding level.
using Descriptions = std::map<std::size_t, Components>;

/// The components that the sweeps of a family share, and how their timing changes from sweep to
/// sweep. A sweep that is inferred alone shows less where a step is zero, or equals its neighbour.
/// So the pattern is the description with most edges, among those that most sweeps support.
class Pattern {
 public:
  /// `resolution` is how far apart two estimates of one edge may be, in seconds. `sweeps` must not
  /// be empty.
  Pattern(const Descriptions& sweeps, double resolution);

  /// The sweeps whose own descriptions have the pattern's components.
  [[nodiscard]] const Descriptions& members() const { return members_; }
  /// Whether at least half of the sweeps have each of its edges. It also does if several sweeps
  /// agree on all its edges, and half have no other edge: the rest then have steps of zero. If no
  /// description has that support, the pattern is only the most usual one.
  [[nodiscard]] bool is_supported() const { return is_supported_; }
  /// False if it is only a holding level.
  [[nodiscard]] bool has_edges() const { return members_.begin()->second.size() > 1; }
  /// Whether the description has the pattern's components, with any numbers.
  [[nodiscard]] bool has_shape(const Components& components) const;
  /// Whether it also has the timing that is expected in that sweep.
  [[nodiscard]] bool has_timing(const Components& components, std::size_t sweep) const;
  /// Whether the timing is the same in every sweep.
  [[nodiscard]] bool is_fixed() const;

  /// The components with the timing that is expected in that sweep, and with the amplitudes of some
  /// member. Nothing if that timing is impossible.
  [[nodiscard]] std::optional<Components> at(std::size_t sweep) const;

 private:
  /// A number of the timing, which may grow evenly from sweep to sweep.
  struct Trend {
    double first = 0;
    double step = 0;
  };
  struct OfOneShape {};

  Pattern(OfOneShape /*tag*/, Descriptions members, double resolution);
  [[nodiscard]] std::vector<double> timing_at(std::size_t sweep) const;
  [[nodiscard]] bool has_support_in(const Descriptions& sweeps) const;

  Descriptions members_;
  double resolution_ = 0;
  std::size_t period_ = 1;  ///< in sweeps; the trends start again after it
  std::vector<Trend> trends_;
  bool is_supported_ = false;
};

/// Whether `expected` has an edge within `margin` seconds of each edge of `own`.
bool has_edges_of(const Components& expected, const Components& own, double margin);

}  // namespace nwbstim::inference
