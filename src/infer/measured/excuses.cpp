#include "infer/measured/excuses.hpp"

namespace nwbstim::inference {
namespace {

bool jumps_at(std::span<const double> described, std::size_t i) {
  const auto size = [&](std::size_t k) { return std::abs(change_at(described, k)); };
  return size(i) > 4 * std::min(size(i - 1), size(i + 1));
}

/// Some tens of samples, and never more than 4 ms.
std::size_t longest_lag(double interval) {
  return std::min(samples_in(4e-3, interval, 3, 1e6), samples_in(0.5e-3, interval, 32, 1e6));
}

void excuse(Column& excused, std::size_t i, double amount) {
  if (i < excused.size()) {
    excused[i] = std::max(excused[i], amount);
  }
}

}  // namespace

std::vector<Jump> jumps_of(std::span<const double> described, const Column& residual,
                           double sigma) {
  std::vector<Jump> jumps;
  for (std::size_t i = 1; i < described.size(); ++i) {
    const double height = change_at(described, i);
    if (std::abs(height) > sigma && jumps_at(described, i) && !std::isnan(residual[i])) {
      const std::size_t room = jumps.empty() ? described.size() : i - jumps.back().at;
      if (!jumps.empty()) {
        jumps.back().room = std::min(jumps.back().room, room);
      }
      jumps.push_back({i, height, room});
    }
  }
  return jumps;
}

std::size_t common_lag(const std::vector<Jump>& jumps, const Column& residual, double interval) {
  const std::size_t longest = longest_lag(interval);
  Column lags;
  for (const Jump& jump : jumps) {
    double gain = 0;
    double best = 0;
    lags.push_back(0);
    for (std::size_t k = 0; k < longest && jump.at + k < residual.size(); ++k) {
      gain += std::clamp(-residual[jump.at + k] / jump.height, 0.0, 1.0) - 0.5;
      lags.back() = gain > best ? static_cast<double>(k + 1) : lags.back();
      best = std::max(best, gain);
    }
  }
  return static_cast<std::size_t>(median(lags));
}

Column excused_by_slopes(std::span<const double> described, double sigma, double interval) {
  const auto slope_at = [&](std::size_t i) {
    const double slope = std::abs(change_at(described, i));
    return slope == 0 || jumps_at(described, i) ? 0 : slope;
  };
  const auto [low, high] = range_of(described);
  const std::size_t longest = longest_lag(interval);
  const auto delay = static_cast<double>(longest) / 2;
  Column excused(described.size());
  double trailing = 0;
  for (std::size_t i = 0; i < described.size(); ++i) {
    trailing = std::max({trailing > 1e-3 * sigma ? trailing * (1 - 0.5 / delay) : 0, slope_at(i),
                         slope_at(i + longest / 2)});
    excuse(excused, i, std::min(trailing * delay, (high - low) / 10));
  }
  return excused;
}

void excuse_edges(Column& excused, const std::vector<Jump>& jumps, std::size_t lag,
                  double interval) {
  Column after(settling_samples(interval));
  Column before(after.size() / 2);
  for (std::size_t k = 0; k < after.size(); ++k) {
    after[k] = unsettled(static_cast<double>(k), interval);
  }
  for (std::size_t k = 0; k < before.size(); ++k) {
    before[k] = unsettled(-static_cast<double>(k), interval);
  }
  for (const Jump& jump : jumps) {
    const std::size_t blur = std::min<std::size_t>(3, jump.room / 3);
    const std::size_t at = jump.at + lag;
    for (std::size_t k = 0; k < after.size(); ++k) {
      excuse(excused, at + k, std::abs(jump.height) * (k < blur ? 1.2 : after[k]));
    }
    for (std::size_t k = 0; k < std::min(before.size(), at); ++k) {
      excuse(excused, at - 1 - k, std::abs(jump.height) * (k < blur ? 1.2 : before[k]));
    }
  }
}

void excuse_wakes(Column& excused, const std::vector<Artefact>& artefacts, double sigma,
                  double interval) {
  const std::size_t longest = samples_in(Artefact::longest_wake, interval, 1, 1e6);
  for (const Artefact& artefact : artefacts) {
    for (std::size_t i = artefact.begin; i < artefact.end; ++i) {  // it may hold the wake's start
      excuse(excused, i, artefact.wake(0));
    }
    for (std::size_t k = 0; k < longest; ++k) {
      const double wake = artefact.wake(static_cast<double>(k) * interval);
      if (artefact.end + k >= excused.size() || wake < sigma / 8) {
        break;
      }
      excuse(excused, artefact.end + k, wake);
    }
  }
}

}  // namespace nwbstim::inference
