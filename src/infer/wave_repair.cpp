// Where waves overlap or adjoin, each was followed before the others were known, and may have been
// lost too early or too late.
#include "infer/waves.hpp"

namespace nwbstim::inference {
namespace {

struct WaveEnd {
  Wave* wave;
  bool is_start;

  [[nodiscard]] std::size_t& at() const {
    return is_start ? wave->support.begin : wave->support.end;
  }
  [[nodiscard]] bool may_move(std::size_t to) const {
    const std::size_t least = wave->support.size() / 2;
    return is_start ? to + least <= wave->support.end : to >= wave->support.begin + least;
  }
};

class Repair {
 public:
  Repair(std::span<double> rest, const Clock& clock, double tolerance)
      : rest_(rest), clock_(clock), fitter_(rest, clock, tolerance, 0) {}

  /// Moves the ends to the place that saves the most pieces, if any does.
  bool improve(const std::vector<WaveEnd>& ends, const std::vector<std::size_t>& places) {
    const std::size_t from = ends.front().at();
    std::pair<std::ptrdiff_t, std::size_t> best{0, from};
    for (const std::size_t to : places) {
      if (to == from || !std::ranges::all_of(ends, [&](auto& end) { return end.may_move(to); })) {
        continue;
      }
      constexpr std::size_t margin = 24;
      const Stretch window{std::max(std::min(from, to), margin) - margin,
                           std::min(std::max(from, to) + margin, rest_.size())};
      const std::vector<double> kept(&rest_[window.begin], rest_.data() + window.end);
      const std::ptrdiff_t before = pieces_in(window);
      for (const WaveEnd& end : ends) {
        Wave tried = *end.wave;
        move_end(tried, end.is_start, to, rest_, clock_);
      }
      const std::ptrdiff_t saved = before - pieces_in(window);
      best = saved > best.first ? std::pair{saved, to} : best;
      std::ranges::copy(kept, &rest_[window.begin]);
    }
    for (std::size_t k = 0; k < ends.size() && best.first > 0; ++k) {
      move_end(*ends[k].wave, ends[k].is_start, best.second, rest_, clock_);
    }
    return best.first > 0;
  }

 private:
  [[nodiscard]] std::ptrdiff_t pieces_in(Stretch window) const {
    std::ptrdiff_t n = 0;
    for (std::size_t at = window.begin; at < window.end; ++n) {
      // Any two samples lie on a line, so such a line counts for two.
      const std::size_t reach = fitter_.reach({}, at, true, window.end - at);
      at += reach > 2 ? reach : 1;
    }
    return n;
  }

  std::span<double> rest_;
  const Clock& clock_;

  WaveFitter fitter_;
};

/// The edges of the brief and the curved pieces next to an end.
std::vector<std::size_t> places_near(const std::vector<Piece>& pieces, const WaveEnd& end) {
  constexpr std::ptrdiff_t reach = 5;
  const std::ptrdiff_t middle =
      std::ranges::partition_point(pieces, [&](auto& p) { return p.end <= end.at(); }) -
      pieces.begin();
  std::vector<std::size_t> places;
  for (const std::ptrdiff_t step : {-1, 1}) {
    for (std::ptrdiff_t k = step < 0 ? middle - 1 : middle;
         k >= 0 && k < std::ssize(pieces) && std::abs(k - middle) <= reach; k += step) {
      const Piece& piece = pieces[static_cast<std::size_t>(k)];

      const bool is_long = !piece.curved && piece.size() > end.wave->support.size() / 8;
      if (is_long && !(piece.begin < end.at() && end.at() < piece.end)) {
        break;
      }
      if (!is_long) {
        places.insert(places.end(), {piece.begin, piece.end});
      }
    }
  }
  return places;
}

}  // namespace

void move_end(Wave& wave, bool is_start, std::size_t to, std::span<double> rest,
              const Clock& clock) {
  std::size_t& end = is_start ? wave.support.begin : wave.support.end;
  const bool grows = is_start == (to < end);
  for (std::size_t i = std::min(end, to); i < std::max(end, to); ++i) {
    rest[i] += (grows ? -1 : 1) * wave.at(clock.time(i));
  }
  end = to;
}

bool repair_ends(Waves& waves, const std::vector<Piece>& pieces, std::span<double> rest,
                 const Clock& clock, double tolerance) {
  std::vector<WaveEnd> ends;
  for (Wave& wave : waves) {
    ends.insert(ends.end(), {{&wave, true}, {&wave, false}});
  }
  Repair repair(rest, clock, tolerance);
  bool moved = false;
  for (const WaveEnd& end : ends) {
    std::vector<std::size_t> places = places_near(pieces, end);
    if (places.empty()) {
      continue;
    }
    const auto [first, last] = std::ranges::minmax(places);
    std::vector<WaveEnd> together;
    for (const WaveEnd& other : ends) {
      if (other.at() + 4 >= first && other.at() <= last + 4) {
        places.push_back(other.at());
      }
      if (other.at() + 3 >= end.at() && other.at() <= end.at() + 3) {
        together.push_back(other);
      }
    }
    std::ranges::sort(places);
    places.erase(std::unique(places.begin(), places.end()), places.end());
    moved = (together.size() > 1 && repair.improve(together, places)) || moved;
    moved = repair.improve({end}, places) || moved;
  }
  return moved;
}

}  // namespace nwbstim::inference
