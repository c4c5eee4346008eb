#include "infer/measured/response.hpp"

#include <algorithm>
#include <array>
#include <complex>
#include <vector>

namespace nwbstim::inference {
namespace {

using Pole = std::complex<double>;

/// 1 + Σ rₖ exp(pₖ t), with the residues rₖ of Π(−pⱼ / (s − pⱼ)) / s.
double step_response(const std::vector<Pole>& poles, double time) {
  Pole sum = 1;
  for (const Pole& pole : poles) {
    Pole residue = -1;
    for (const Pole& other : poles) {
      residue *= &other == &pole ? 1.0 : other / (other - pole);
    }
    sum += residue * std::exp(pole * time);
  }
  return time > 0 ? sum.real() : 0;
}

/// Without poles, of a moving average.
std::vector<double> tabulate(const std::vector<Pole>& poles) {
  const auto response = [&](double time) {
    return poles.empty() ? std::clamp(time, 0.0, 1.0) : step_response(poles, time);
  };
  double half = 0;
  for (int halving = 0; halving < 30; ++halving) {
    const double tried = half + std::ldexp(2.0, -halving);
    half = response(tried) < 0.5 ? tried : half;
  }
  const double width = 2e-4 / (response(half + 1e-4) - response(half - 1e-4));
  std::vector<double> table;
  for (int k = -Response::widths_before * Response::per_width;
       k < Response::widths_after * Response::per_width; ++k) {
    table.push_back(response(half + width * k / Response::per_width));
  }
  return table;
}

const std::vector<double>& table_of(int shape) {
  static const std::array<std::vector<double>, Response::shapes> tables{
      tabulate({}), tabulate({-1.0}), tabulate({{-0.45, 0.893}, {-0.45, -0.893}}),
      tabulate({{-1.3701, 0.4102}, {-1.3701, -0.4102}, {-0.9952, 1.2571}, {-0.9952, -1.2571}}),
      tabulate({{-0.9239, 0.3827}, {-0.9239, -0.3827}, {-0.3827, 0.9239}, {-0.3827, -0.9239}})};
  return tables.at(static_cast<std::size_t>(shape));
}

}  // namespace

Response::Response(int shape, double width)
    : width_(width), scale_(per_width / width), table_(table_of(shape)) {}

}  // namespace nwbstim::inference
