// What the trace would have been without its artefacts.
#include <ranges>

#include "compare/artefacts.hpp"
#include "compare/change_point.hpp"

namespace nwbstim::comparison {
namespace {

/// A spike on an edge is compared with this many artefacts on each side.
constexpr std::size_t neighbours_tried = 3;
/// It is like one of them if their difference has less than this share of the edge's height in rms,
/// beside the noise of the two.
constexpr double most_difference = 0.25;
/// In samples. The comparison takes the square of this in time.
constexpr std::size_t longest_compared = 512;
/// In variances of the noise, how much two like spikes may differ: each brings one, and one is
/// spare.
constexpr double chance_variance = 3;
/// In standard deviations of the noise. Levels that differ by less have no edge between them.
constexpr double least_bridged_edge = 2;

/// The edge between the two levels of an artefact, in its samples.
ChangePoint edge_under(const Artefact& artefact, std::span<const double> samples) {
  return fit_change_point(
      samples, {0, samples.size()}, [&](std::size_t) { return artefact.before; },
      [&](std::size_t) { return artefact.after; });
}

/// Keeps the samples from moving away from a level, one after another.
template <class Samples>
void approach(Samples samples, double from, double to) {
  for (double& value : samples) {
    from = value = std::clamp(value, std::min(from, to), std::max(from, to));
  }
}

/// The spikes of one cell are alike. So subtracting a neighbour may uncover the edge under artefact
/// `k`. The result is empty if none fits.
Column without_like_spike(std::span<const double> values, const std::vector<Artefact>& artefacts,
                          std::size_t k, double sigma) {
  const Artefact& spike = artefacts[k];
  const double jump = std::abs(spike.after - spike.before);
  double least = static_cast<double>(spike.size()) *
                 (chance_variance * square(sigma) + square(most_difference * jump));
  Column best;
  const Stretch tried = Stretch{k, k + 1}.widened(neighbours_tried, artefacts.size());
  for (std::size_t j = tried.begin; j < tried.end; ++j) {
    const Artefact& other = artefacts[j];
    const bool has_no_edge = std::abs(other.after - other.before) < most_difference * jump;
    // The other spike's last `shift` samples, and then all of it, slide into this one.
    for (std::size_t shift = other.size() / 2;
         has_no_edge && shift < spike.size() + other.size() / 2; ++shift) {
      Column rest(&values[spike.begin], &values[spike.begin] + spike.size());
      for (std::size_t i = shift - std::min(shift, other.size()); i < std::min(shift, rest.size());
           ++i) {
        rest[i] -= values[other.end - (shift - i)] - other.before;
      }
      if (const double misfit = edge_under(spike, rest).squares; misfit < least) {
        least = misfit;
        best = std::move(rest);
      }
    }
  }
  return best;
}

}  // namespace

Column bridged(std::span<const double> values, const std::vector<Artefact>& artefacts,
               double sigma) {
  Column result(values.begin(), values.end());
  for (std::size_t k = 0; k < artefacts.size(); ++k) {
    const Artefact& artefact = artefacts[k];
    const std::span samples(&result[artefact.begin], artefact.size());
    const bool has_edge = std::abs(artefact.after - artefact.before) > least_bridged_edge * sigma &&
                          artefact.size() <= longest_compared;
    const Column uncovered = has_edge ? without_like_spike(values, artefacts, k, sigma) : Column{};
    if (!uncovered.empty()) {
      std::ranges::copy(uncovered, samples.begin());
      continue;
    }
    // Else what lies beyond the two levels is cut off, and the rest becomes one edge.
    const auto [low, high] = std::minmax(artefact.before, artefact.after);
    for (double& value : samples) {
      value = std::clamp(value, low, high);
    }
    const std::size_t edge = edge_under(artefact, samples).at;
    approach(std::views::reverse(samples.first(edge)), artefact.after, artefact.before);
    approach(samples.subspan(edge), artefact.before, artefact.after);
  }
  return result;
}

}  // namespace nwbstim::comparison
