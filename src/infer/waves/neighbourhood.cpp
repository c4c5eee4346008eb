// Gathers what is known around a curve. A wave that was found nearby may go on under the curve, and
// the straight stretches under that wave then help to fit it.
#include "infer/waves/neighbourhood.hpp"

namespace nwbstim::inference {
namespace {

/// In samples. Two curves are one if a pulse could lie between them: this many samples, and half of
/// the first curve up to this many more.
constexpr std::size_t least_curve_gap = 8;
constexpr std::size_t most_curve_gap = 512;
/// A wave is a neighbour within this many times its length and the curve's. No more than so many
/// are fitted together.
constexpr std::size_t neighbour_lengths = 4;
constexpr std::size_t most_neighbours = 12;
/// A wave may reach into a curve from this many samples away, besides half of the longer one's
/// length.
constexpr std::size_t near_samples = 64;
/// No more than so many are taken to do that, since each subset of them is tried.
constexpr std::size_t most_near = 5;

}  // namespace

std::vector<Stretch> curves_of(const std::vector<Piece>& pieces) {
  std::vector<Stretch> curves;
  for (const Piece& piece : pieces) {
    if (!piece.curved) {
      continue;
    }
    if (!curves.empty() &&
        curves.back().distance(piece) <=
            least_curve_gap + std::min(curves.back().size() / 2, most_curve_gap)) {
      curves.back().end = piece.end;
    } else {
      curves.push_back(piece);
    }
  }
  return curves;
}

std::vector<std::size_t> neighbours(const Waves& waves, Stretch curve) {
  std::vector<std::size_t> found;
  for (std::size_t w = 0; w < waves.size(); ++w) {
    const Stretch support = waves[w].support;
    if (!support.empty() &&
        support.distance(curve) <= neighbour_lengths * (support.size() + curve.size())) {
      found.push_back(w);
    }
  }
  std::ranges::stable_sort(found, {}, [&](auto w) { return waves[w].support.distance(curve); });
  found.resize(std::min(found.size(), most_neighbours));
  return found;
}

Neighbourhood neighbourhood_of(Stretch curve, const Decomposition& decomposition,
                               const std::vector<std::size_t>& known) {
  Neighbourhood neighbourhood{curve};
  Stretch all = curve;
  std::vector<std::size_t> ends;
  for (const std::size_t w : known) {
    const Stretch support = neighbourhood.waves.emplace_back(decomposition.waves[w]).support;
    neighbourhood.waves.back().held = true;
    if (is_near(support, curve) && neighbourhood.waves.size() <= most_near) {
      neighbourhood.n_near = neighbourhood.waves.size();
    }
    all = all.with(support);
    ends.insert(ends.end(), {support.begin, support.end});
  }
  std::ranges::sort(ends);
  std::vector<Stretch> unseen;
  for (std::size_t w = 0; w < decomposition.waves.size(); ++w) {
    if (decomposition.waves[w].support.overlaps(all) && std::ranges::count(known, w) == 0) {
      unseen.push_back(decomposition.waves[w].support);
    }
  }
  auto piece = std::ranges::partition_point(decomposition.pieces,
                                            [&](const Piece& p) { return p.end <= all.begin; });
  for (; !known.empty() && piece != decomposition.pieces.end() && piece->begin < all.end; ++piece) {
    if (piece->curved || std::ranges::any_of(unseen, [&](auto s) { return s.overlaps(*piece); })) {
      continue;
    }
    neighbourhood.segments.push_back({*piece, chord_tolerance_factor});
    for (const std::size_t end : ends) {
      if (neighbourhood.segments.back().begin < end && end < piece->end) {
        neighbourhood.segments.back().end = end;
        neighbourhood.segments.push_back({{end, piece->end}, chord_tolerance_factor});
      }
    }
  }
  return neighbourhood;
}

bool is_near(Stretch support, Stretch curve) {
  return support.distance(curve) <= near_samples + std::max(support.size(), curve.size()) / 2;
}

}  // namespace nwbstim::inference
