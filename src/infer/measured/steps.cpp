#include "infer/measured/steps.hpp"

namespace nwbstim::inference {
namespace {

double squares_at(const Step& step, const Response& response, double position) {
  const double first = static_cast<double>(step.begin) - position;
  double sum = 0;
  for (int k = 0; k < std::ssize(step.values); ++k) {
    const double miss = step.values[k] - step.jump * response.at(first + k);
    sum += std::isnan(miss) ? 0 : square(miss);
  }
  return sum;
}

/// Sample `k` of a twin that begins at `shift`.
double twin_at(const Column& twin, std::ptrdiff_t shift, std::ptrdiff_t k) {
  return k >= shift && k < shift + std::ssize(twin) ? twin[k - shift] : 0;
}

/// Where a twin begins if it is most like the values. Their changes are compared, to which the
/// step adds little.
std::ptrdiff_t best_shift(const Column& values, const Column& twin) {
  const std::ptrdiff_t lag = 1 + std::ssize(twin) / 16;
  std::pair<double, std::ptrdiff_t> best{0, 0};
  for (auto shift = -std::ssize(twin) / 2; shift < std::ssize(values); ++shift) {
    double sum = 0;
    for (auto k = std::max(lag, shift); k < std::min(std::ssize(values), shift + std::ssize(twin));
         ++k) {
      const double change = values[k] - values[k - lag];
      sum += std::isnan(change)
                 ? 0
                 : change * (twin_at(twin, shift, k) - twin_at(twin, shift, k - lag));
    }
    best = std::max(best, {sum, shift});
  }
  return best.second;
}

struct Uncovering {
  double squares = INFINITY;
  double position = 0;
  Column artefact{};
};

/// The step at each position, under a twin that is scaled, and moved by a part of a sample.
void try_twin(const Step& step, const Column& twin, std::ptrdiff_t shift, const Response& response,
              Uncovering& best) {
  const std::ptrdiff_t n = std::ssize(step.values);
  std::vector<Column> columns(2, Column(n));
  for (std::ptrdiff_t k = 0; k < n; ++k) {
    if (!std::isnan(step.values[k])) {
      columns[0][k] = twin_at(twin, shift, k);
      columns[1][k] = (twin_at(twin, shift, k + 1) - twin_at(twin, shift, k - 1)) / 2;
    }
  }
  Column target(n);
  Column artefact(n);
  for (std::ptrdiff_t at = 1; at < n; at += 1 + n / 128) {
    for (std::ptrdiff_t k = 0; k < n; ++k) {
      const double rest =
          step.values[k] - step.jump * response.at(static_cast<double>(k - at) + 0.5);
      target[k] = std::isnan(rest) ? 0 : rest;
    }
    const Column factors = least_squares(columns, target).values;
    double squares = 0;
    for (std::ptrdiff_t k = 0; k < n; ++k) {
      artefact[k] = factors[0] * columns[0][k] + factors[1] * columns[1][k];
      squares += square(target[k] - artefact[k]);
    }
    if (squares < best.squares && std::abs(factors[0] - 1) < 0.4) {
      best = {squares, static_cast<double>(step.begin + at) - 0.5, artefact};
    }
  }
}

}  // namespace

std::pair<double, double> Step::place(const Response& response, int halvings) const {
  std::pair best{position, squares_at(*this, response, position)};
  for (int halving = 0; halving < halvings; ++halving) {
    const double stride = std::ldexp(response.width() + 1, -2 - halving);
    for (const double tried : {best.first - stride, best.first + stride}) {
      if (const double left = squares_at(*this, response, tried); left < best.second) {
        best = {tried, left};
        break;
      }
    }
  }
  return best;
}

double left_by(const std::vector<Step>& steps, const Response& response, int halvings) {
  double sum = 0;
  for (const Step& step : steps) {
    sum += step.place(response, halvings).second;
  }
  return sum;
}

Response guess_response(const std::vector<Step>& steps, std::size_t widest) {
  std::pair<double, double> best{INFINITY, 1};
  for (int k = 0; std::pow(1.5, k) < static_cast<double>(widest); ++k) {
    best = std::min(best, {left_by(steps, {0, std::pow(1.5, k)}, 3), std::pow(1.5, k)});
  }
  return {0, best.second};
}

Response best_response(const std::vector<Step>& steps, const Response& guess) {
  Response found = guess;
  double least = INFINITY;
  for (int shape = 0; shape < Response::shapes; ++shape) {
    std::pair best{left_by(steps, {shape, guess.width()}, 5), guess.width()};
    for (const double factor : {1.25, 1.12, 1.05, 1.02}) {
      for (const double width : {best.second * factor, best.second / factor}) {
        if (const double left = left_by(steps, {shape, width}, 5); left < best.first) {
          best = {left, width};
          break;
        }
      }
    }
    found = best.first < least ? Response(shape, best.second) : found;
    least = std::min(least, best.first);
  }
  return found;
}

Column uncover(Step& step, const std::vector<Column>& twins, const Response& response,
               double sigma) {
  Uncovering best;
  for (const Column& twin : twins) {
    const std::ptrdiff_t shift = best_shift(step.values, twin);
    const std::ptrdiff_t doubt = 1 + std::ssize(twin) / 48;
    for (const std::ptrdiff_t tried : {shift - doubt, shift, shift + doubt}) {
      try_twin(step, twin, tried, response, best);
    }
  }
  const auto n = static_cast<double>(step.values.size());
  if (!(best.squares < n * (3 * square(sigma) + square(step.jump / 10))) ||
      best.squares > step.place(response, 5).second / 2) {
    return {};
  }
  step.position = best.position;
  return best.artefact;
}

}  // namespace nwbstim::inference
