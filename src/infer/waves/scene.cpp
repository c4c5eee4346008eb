#include "infer/waves/scene.hpp"

namespace nwbstim::inference {

std::vector<Stretch> curves_of(const std::vector<Piece>& pieces) {
  std::vector<Stretch> curves;
  for (const Piece& piece : pieces) {
    if (!piece.curved) {
      continue;
    }
    if (!curves.empty() &&
        curves.back().distance(piece) <= 8 + std::min<std::size_t>(curves.back().size() / 2, 512)) {
      curves.back().end = piece.end;
    } else {
      curves.push_back(piece);
    }
  }
  return curves;
}

std::vector<std::size_t> neighbours(const Waves& waves, Stretch curve) {
  constexpr std::size_t most = 12;
  std::vector<std::size_t> found;
  for (std::size_t w = 0; w < waves.size(); ++w) {
    const Stretch support = waves[w].support;
    if (!support.empty() && support.distance(curve) <= 4 * (support.size() + curve.size())) {
      found.push_back(w);
    }
  }
  std::ranges::stable_sort(found, {}, [&](auto w) { return waves[w].support.distance(curve); });
  found.resize(std::min(found.size(), most));
  return found;
}

Scene scene_of(Stretch curve, const Outline& outline, const std::vector<std::size_t>& known) {
  constexpr std::size_t most_near = 5;
  Scene scene{curve};
  Stretch all = curve;
  std::vector<std::size_t> ends;
  for (const std::size_t w : known) {
    const Stretch support = scene.waves.emplace_back(outline.waves[w]).support;
    scene.waves.back().held = true;
    if (is_near(support, curve) && scene.waves.size() <= most_near) {
      scene.n_near = scene.waves.size();
    }
    all = all.with(support);
    ends.insert(ends.end(), {support.begin, support.end});
  }
  std::ranges::sort(ends);
  std::vector<Stretch> unseen;
  for (std::size_t w = 0; w < outline.waves.size(); ++w) {
    if (outline.waves[w].support.overlaps(all) && std::ranges::count(known, w) == 0) {
      unseen.push_back(outline.waves[w].support);
    }
  }
  auto piece = std::ranges::partition_point(outline.pieces,
                                            [&](const Piece& p) { return p.end <= all.begin; });
  for (; !known.empty() && piece != outline.pieces.end() && piece->begin < all.end; ++piece) {
    if (piece->curved || std::ranges::any_of(unseen, [&](auto s) { return s.overlaps(*piece); })) {
      continue;
    }
    scene.cells.push_back({*piece, 2});  // it may be a chord
    for (const std::size_t end : ends) {
      if (scene.cells.back().begin < end && end < piece->end) {
        scene.cells.back().end = end;
        scene.cells.push_back({{end, piece->end}, 2});
      }
    }
  }
  return scene;
}

bool is_near(Stretch support, Stretch curve) {
  return support.distance(curve) <= 64 + std::max(support.size(), curve.size()) / 2;
}

}  // namespace nwbstim::inference
