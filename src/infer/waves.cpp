#include "infer/waves.hpp"

#include "infer/statistics.hpp"
#include "infer/wave_search.hpp"

namespace nwbstim::inference {
namespace {

class Peeler {
 public:
  Peeler(std::span<const double> values, const Clock& clock, const Tolerance& tolerance,
         double jitter)
      : rest_(values.begin(), values.end()),
        clock_(clock),
        tolerance_(tolerance),
        margin_(tolerance.floor + 1.6 * tolerance.stored(std::ranges::max(
                                            values, {}, [](double v) { return std::abs(v); }))),
        slack_(margin_ / 2),
        jitter_(jitter),
        fitter_(rest_, clock, margin_, jitter) {}

  Outline peel(std::vector<Piece> pieces) {
    // Waves from a float32 clock fit a perfect one only in scraps, which are not worth collecting.
    const int most_rounds = jitter_ > 0 ? 48 : 6;
    for (int round = 0; round < most_rounds && search(pieces); ++round) {
      pieces = cut();
      if (link(pieces)) {
        pieces = cut();
      }
      if (follow_further(pieces)) {
        pieces = cut();
      }
      for (int pass = 0;
           pass < 3 && repair_ends(waves_, pieces, rest_, clock_, margin_ / 2 + slack_); ++pass) {
        pieces = cut();
      }
      if (link(pieces)) {
        pieces = cut();
      }
    }
    drop_fragments(pieces);
    for (Wave& wave : waves_) {
      choose_ends(wave, rest_, clock_, fitter_.tolerance({wave}, clock_.time(wave.support.begin)));
    }
    return waves_.empty() ? Outline{} : Outline{cut(), waves_, jitter_ > 0};
  }

 private:
  [[nodiscard]] std::vector<Piece> cut() const {
    Slack slack{slack_ - 0.14 * tolerance_.precision.step, std::vector<bool>(rest_.size())};
    for (const Wave& wave : waves_) {
      std::fill_n(slack.where.begin() + static_cast<std::ptrdiff_t>(wave.support.begin),
                  wave.support.size(), true);
    }
    return cut_into_pieces(rest_, clock_, tolerance_, slack);
  }

  void add(const Wave& wave, double sign) {
    for (std::size_t i = wave.support.begin; i < wave.support.end; ++i) {
      rest_[i] += sign * wave.at(clock_.time(i));
    }
  }

  /// A rig's clock leaves an error that no formula takes out.
  void note_error(const Wave& wave) {
    for (const Stretch& cell : wave.cells) {
      LineFit line;
      for (std::size_t i = cell.begin; i < cell.end; ++i) {
        line.add(clock_.time(i), rest_[i]);
      }
      for (std::size_t i = cell.begin; i < cell.end; ++i) {
        slack_ = std::max(slack_, 1.25 * std::abs(rest_[i] - line.at(clock_.time(i))));
      }
    }
  }

  [[nodiscard]] Waves next_to(Stretch curve) const {
    Waves near;
    for (const Wave& wave : waves_) {
      const std::size_t gap = 4 + wave.support.size() / 16;
      const auto is_near = [&](std::size_t a, std::size_t b) {
        return a <= b + gap && b <= a + gap;
      };
      if (is_near(wave.support.end, curve.begin) || is_near(wave.support.begin, curve.end)) {
        near.push_back(wave);
      }
    }
    near.resize(std::min<std::size_t>(near.size(), 4));
    return near;
  }

  /// Tries each curve once. False if none gave a wave.
  bool search(const std::vector<Piece>& pieces) {
    std::size_t changed_until = 0;
    for (const Piece& piece : pieces) {
      const Stretch curve = piece;
      if (!piece.curved || curve.begin < changed_until ||
          std::ranges::binary_search(hopeless_, std::pair(curve.begin, curve.end))) {
        continue;
      }
      const Waves found = search_waves(fitter_, curve, next_to(curve));
      if (found.empty()) {
        const std::pair key(curve.begin, curve.end);
        hopeless_.insert(std::ranges::lower_bound(hopeless_, key), key);
        continue;
      }
      for (const Wave& wave : found) {
        add(wave, -1);
        waves_.push_back(wave);
      }
      if (jitter_ > 0) {
        note_error(found.front());
      }
      changed_until = std::max(curve.end, found.front().support.end);
    }
    return changed_until > 0;
  }

  /// A wave that was lost under another shows again once that one is out.
  bool follow_further(const std::vector<Piece>& pieces) {
    bool grew = false;
    for (Wave& wave : waves_) {
      const Stretch near{wave.support.begin - std::min<std::size_t>(wave.support.begin, 16),
                         wave.support.end + 16};
      if (std::ranges::any_of(pieces, [&](const Piece& p) {
            return (p.curved || p.size() <= 4) && p.overlaps(near);
          })) {
        add(wave, 1);
        const Wave longer = follow_wave(fitter_, wave);
        if (longer.support.begin <= wave.support.begin && longer.support.end >= wave.support.end &&
            longer.support != wave.support) {
          wave = longer;
          grew = true;
        }
        add(wave, -1);
      }
    }
    return grew;
  }

  /// Whether a wave may have gone on unseen between two supports.
  static bool is_bridged(const std::vector<Piece>& pieces, Stretch before, Stretch after) {
    const std::size_t blur = 4 + std::min(before.size(), after.size()) / 16;
    if (after.begin + blur < before.end) {
      return false;
    }
    std::size_t straight = 0;
    auto piece = std::ranges::partition_point(pieces, [&](auto& p) { return p.end <= before.end; });
    for (; piece != pieces.end() && piece->begin < after.begin; ++piece) {
      if (!piece->curved && piece->slope == 0) {
        straight += std::min(piece->end, after.begin) - std::max(piece->begin, before.end);
      }
    }
    return straight <= blur;
  }

  [[nodiscard]] bool continues(const Wave& longer, const Wave& shorter) const {
    const std::size_t n = std::min(shorter.support.size(), 1 + longer.support.size() / 4);
    const std::size_t from = shorter.support.begin > longer.support.begin ? shorter.support.begin
                                                                          : shorter.support.end - n;
    for (std::size_t i = from; i < from + n; i += 1 + n / 37) {
      const double time = clock_.time(i);
      if (!(std::abs(longer.at(time) - shorter.at(time)) < 0.2 * longer.amplitude)) {
        return false;
      }
    }
    return true;
  }

  bool join(Wave& first, const Wave& second) {
    const Wave& longer = first.support.size() > second.support.size() ? first : second;
    if (!continues(longer, &longer == &first ? second : first)) {
      return false;
    }
    std::vector<Stretch> cells = first.cells;
    cells.insert(cells.end(), second.cells.begin(), second.cells.end());
    add(first, 1);
    add(second, 1);
    const std::optional<Wave> whole = simplest_fit(fitter_, longer, cells);
    if (whole) {
      const Stretch support{first.support.begin, second.support.end};
      first = *whole;
      first.support = support;
      first.cells = std::move(cells);
    } else {
      add(second, -1);
    }
    add(first, -1);
    return whole.has_value();
  }

  /// A wave that was followed too far is then found again, upside down, over that stretch.
  bool cancel(Wave& wave, const Wave& opposite) {
    const Stretch part = opposite.support;
    const auto is_near = [](std::size_t a, std::size_t b) { return a <= b + 2 && b <= a + 2; };
    const bool at_start =
        is_near(part.begin, wave.support.begin) && part.end + 16 < wave.support.end;
    const bool at_end = is_near(part.end, wave.support.end) && part.begin > wave.support.begin + 16;
    for (std::size_t i = part.begin; i < part.end; i += 1 + part.size() / 37) {
      const double sum = wave.at(clock_.time(i)) + opposite.at(clock_.time(i));
      if (!(at_start || at_end) || !(std::abs(sum) < 0.02 * wave.amplitude)) {
        return false;
      }
    }
    add(opposite, 1);
    move_end(wave, at_start, at_start ? part.end : part.begin, rest_, clock_);
    std::erase_if(wave.cells, [&](const Stretch& cell) { return !cell.overlaps(wave.support); });
    for (Stretch& cell : wave.cells) {
      cell = {std::max(cell.begin, wave.support.begin), std::min(cell.end, wave.support.end)};
    }
    if (wave.cells.empty()) {
      wave.cells = {wave.support};
    }
    return true;
  }

  /// Joins the parts of a wave that was found on both sides of another, or also under it.
  bool link(const std::vector<Piece>& pieces) {
    constexpr std::size_t reach = 12;
    std::ranges::stable_sort(waves_, {}, [](const Wave& wave) { return wave.support.begin; });
    const std::size_t before = waves_.size();
    for (std::size_t a = 0; a < waves_.size(); ++a) {
      for (std::size_t b = a + 1; b < std::min(waves_.size(), a + reach); ++b) {
        if (cancel(waves_[b], waves_[a])) {
          waves_[a] = waves_[b];
          waves_.erase(waves_.begin() + static_cast<std::ptrdiff_t>(b--));
        } else if (cancel(waves_[a], waves_[b]) ||
                   (is_bridged(pieces, waves_[a].support, waves_[b].support) &&
                    join(waves_[a], waves_[b]))) {
          waves_.erase(waves_.begin() + static_cast<std::ptrdiff_t>(b--));
        }
      }
    }
    return waves_.size() < before;
  }

  /// A cycle or two next to a curve that stays unexplained is part of that curve.
  void drop_fragments(const std::vector<Piece>& pieces) {
    std::erase_if(waves_, [&](const Wave& wave) {
      const Stretch near{wave.support.begin - std::min<std::size_t>(wave.support.begin, 2),
                         wave.support.end + 2};
      const double turned =
          wave.angle(clock_.time(wave.support.end)) - wave.angle(clock_.time(wave.support.begin));
      const bool fragment = std::abs(turned) < 12 && std::ranges::any_of(
                                                         pieces,
                                                         [&](auto& piece) {
                                                           return piece.curved &&
                                                                  piece.overlaps(near) &&
                                                                  piece.size() > near.size() / 8;
                                                         });
      if (fragment) {
        add(wave, 1);
      }
      return fragment;
    });
  }

  std::vector<double> rest_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  double margin_;
  double slack_;
  double jitter_;
  WaveFitter fitter_;
  Waves waves_;
  std::vector<std::pair<std::size_t, std::size_t>> hopeless_;
};

}  // namespace

std::size_t Outline::curved_samples() const {
  std::size_t n = 0;
  for (const Piece& piece : pieces) {
    n += piece.curved ? piece.size() : 0;
  }
  return n;
}

Outline peel_waves(std::span<const double> values, std::vector<Piece> pieces, const Clock& clock,
                   const Tolerance& tolerance, double jitter) {
  Outline outline = Peeler(values, clock, tolerance, jitter).peel(pieces);
  return outline.waves.empty() ? Outline{std::move(pieces)} : outline;
}

}  // namespace nwbstim::inference
