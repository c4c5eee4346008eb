#pragma once

#include <vector>

namespace nwbstim::inference {

/// The straight lines that pass through a row of gates. A gate is the range in which a point may
/// lie, and its posts are the two limits of that range. Adding a gate takes constant time on
/// average, because only the convex hulls of the posts can bind a line.
class Corridor {
 public:
  /// Adds the gate [low, high] at `x`, to the right of all others, unless no line would be left.
  bool add(double x, double low, double high);
  void clear();

  /// Both need two gates.
  [[nodiscard]] double least_slope() const { return flattest_.slope; }
  [[nodiscard]] double greatest_slope() const { return steepest_.slope; }

 private:
  struct Post {
    double x = 0;
    double y = 0;
  };
  struct Line {
    Post through{};
    double slope = 0;
    [[nodiscard]] double at(double x) const { return through.y + slope * (x - through.x); }
  };
  /// The posts on one side that a line may still come to rest on. `sign` is 1 for those below.
  struct Hull {
    double sign;
    std::vector<Post> posts{};
    std::size_t first = 0;

    void add(Post post);
    Line tangent_to(Post post);
  };

  Hull floor_{1};
  Hull ceiling_{-1};
  Line flattest_;
  Line steepest_;
  std::size_t gates_ = 0;
};

}  // namespace nwbstim::inference
