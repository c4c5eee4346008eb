#pragma once

#include "render/node.hpp"

namespace nwbstim {

/// Times from `from` to `to`, both included, between which the node is smooth and bends at most
/// once. Times less than 1 ns apart count as one. Throws CheckError beyond the limit on points.
std::vector<double> knots(const Node& root, double from, double to);

/// The stretch between two neighbouring knots, with its values up to both ends.
struct Stretch {
  const Node& root;
  double begin;
  double end;

  double operator()(double time) const {
    return evaluate(root, 0, {time, begin + (end - begin) / 2});
  }
  [[nodiscard]] double at_share(double share) const {
    return (*this)(begin + share * (end - begin));
  }
};

/// The last time at which a stimulus may change: its end, or else when its last level begins.
double last_change(const Node& node);

}  // namespace nwbstim
