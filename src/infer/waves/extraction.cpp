// Extracts waves in rounds. Each round searches all curves, subtracts the waves that it finds, and
// cuts what they leave into pieces again, which may uncover the next wave.
#include "infer/waves/extraction.hpp"

#include "compare/statistics.hpp"
#include "infer/waves/search.hpp"

namespace nwbstim::inference {
namespace {

/// A perfect clock fits the waves of a float32 clock only in many short parts, which are not worth
/// collecting. So a quick search with a perfect clock gets few rounds.
constexpr int most_quick_rounds = 8;
constexpr int most_extraction_rounds = 32;
/// After so many curves without a wave, the others are taken for noise too.
constexpr int most_quick_failures = 16;
constexpr int most_thorough_failures = 3;
/// In margins. A wave that later fits have made this faint is dropped.
constexpr double faintest_kept_wave = 0.25;
/// The pieces under a wave get this many times the error that a float32 clock was seen to leave.
constexpr double clock_error_factor = 1.25;

/// Two waves may be parts of one if they are within so many places of each other, and if no more
/// than so many samples lie between them or in both.
constexpr std::size_t join_reach = 8;
constexpr std::size_t most_join_gap = 16;
/// They have to agree to this part of the amplitude, where the second begins and this part into it.
/// A seventh is rarely a whole number of cycles.
constexpr double join_agreement_part = 20;
constexpr std::size_t join_probe_part = 7;
/// In tolerances, how far the joined wave may then miss a sample.
constexpr double most_joined_misfit = 1.2;

/// In radians. A wave of about two cycles is part of an adjoining curve that has this part of its
/// length, and one of about ten cycles is part of a curve that is longer than itself.
constexpr double short_fragment_advance = 12;
constexpr std::size_t short_fragment_part = 8;
constexpr double long_fragment_advance = 60;
/// A curve adjoins a wave within this part of the wave's length, and so many samples more.
constexpr std::size_t adjoining_part = 16;
constexpr std::size_t adjoining_samples = 2;

/// Makes one wave of two, if the first goes on as the second.
bool join_waves(Decomposition& decomposition, std::size_t first, std::size_t second,
                const WaveFitter& fitter) {
  const Wave a = decomposition.waves[first];
  const Wave b = decomposition.waves[second];
  const auto agree = [&](std::size_t i) {
    const double time = fitter.clock().time(i);
    return std::abs(a.at(time) - b.at(time)) < a.amplitude / join_agreement_part;
  };
  if (a.support.begin >= b.support.begin || a.support.empty() ||
      a.support.distance(b.support) > most_join_gap ||
      a.support.within(b.support).size() > most_join_gap || !agree(b.support.begin) ||
      !agree(b.support.begin + b.support.size() / join_probe_part)) {
    return false;
  }
  const Stretch both = a.support.with(b.support);
  const std::vector<std::size_t> known = neighbours(decomposition.waves, both);
  Neighbourhood around = neighbourhood_of(both, decomposition, known);
  for (std::size_t k = 0; k < known.size(); ++k) {
    if (known[k] == first || known[k] == second) {
      const bool stays = (known[k] == first) == (a.support.size() > b.support.size());
      around.waves[k].support = stays ? both : Stretch{};
      around.waves[k].held = false;
    }
  }
  if (fitter.fit_finally(around.waves, around.segments).worst >
      most_joined_misfit / chord_tolerance_factor) {
    return false;
  }
  for (std::size_t k = 0; k < known.size(); ++k) {
    decomposition.waves[known[k]] = around.waves[k];
  }
  return true;
}

bool join_parts(Decomposition& decomposition, const WaveFitter& fitter) {
  Waves& waves = decomposition.waves;
  std::ranges::stable_sort(waves, {}, [](const Wave& w) { return w.support.begin; });
  bool joined = false;
  for (std::size_t a = 0; a < waves.size(); ++a) {
    for (std::size_t b = a + 1; b < std::min(waves.size(), a + join_reach); ++b) {
      joined = join_waves(decomposition, a, b, fitter) || joined;
    }
  }
  return joined;
}

/// Whether a wave is only a part of a curve beside it that stays unexplained.
bool is_fragment(const Wave& wave, const std::vector<Piece>& pieces, const Clock& clock) {
  const Stretch near =
      wave.support.widened(wave.support.size() / adjoining_part + adjoining_samples, clock.size());
  const double advance = wave.phase_advance(wave.support, clock);
  const std::size_t shortest =
      near.size() / (advance < short_fragment_advance ? short_fragment_part : 1);
  return advance < long_fragment_advance && std::ranges::any_of(
                                                pieces,
                                                [&](const Piece& piece) {
                                                  return piece.curved && piece.overlaps(near) &&
                                                         piece.size() > shortest;
                                                });
}

}  // namespace

bool WaveExtractor::SearchBudget::allows(const Neighbourhood& neighbourhood) {
  const Stretch curve = neighbourhood.curve;
  return (left_ > 0 || curve.size() > 2 * longest_) &&
         tried_.insert({curve.begin, curve.end, neighbourhood.n_near}).second;
}

void WaveExtractor::SearchBudget::note_failure(const Neighbourhood& neighbourhood) {
  --left_;
  longest_ = std::max(longest_, neighbourhood.curve.size());
}

WaveExtractor::WaveExtractor(std::span<const double> values, std::vector<Piece> pieces,
                             const Clock& clock, const Tolerance& tolerance, double jitter)
    : tolerance_(tolerance),
      margin_(tolerance.floor +
              wave_storage_factor * tolerance.stored(std::ranges::max(
                                        values, {}, [](double v) { return std::abs(v); }))),
      fitter_(values, clock, margin_, jitter),
      found_{.pieces = std::move(pieces),
             .jitters = jitter > 0,
             .slack = margin_ / 2 - spare_wave_counts * tolerance.precision.step},
      quick_(most_quick_failures),
      thorough_(most_thorough_failures) {}

std::optional<Decomposition> WaveExtractor::extract(Effort effort) {
  const bool is_thorough = effort == Effort::thorough;
  const int most_rounds =
      found_.jitters || is_thorough ? most_extraction_rounds : most_quick_rounds;
  const int rounds_before = rounds_;
  for (std::vector<double> rest = found_.rest_of(fitter_.values(), fitter_.clock());
       rounds_ < most_rounds &&
       (search(rest, Effort::quick) || (is_thorough && search(rest, effort)));
       ++rounds_) {
    rest = cut_anew(found_);
  }
  if (has_reported_ && rounds_ == rounds_before) {
    return std::nullopt;
  }
  has_reported_ = true;
  return tidied(found_);
}

bool WaveExtractor::search(std::span<const double> rest, Effort effort) {
  SearchBudget& budget = effort == Effort::quick ? quick_ : thorough_;
  std::vector<Stretch> changed;
  for (const Stretch& curve : curves_of(found_.pieces)) {
    const auto is_stale = [&](Stretch stretch) {
      return std::ranges::any_of(changed, [&](Stretch other) { return other.overlaps(stretch); });
    };
    std::vector<std::size_t> known = neighbours(found_.waves, curve);
    const auto support = [&](std::size_t w) { return found_.waves[w].support; };
    if (is_stale(curve) || std::ranges::any_of(known, [&](std::size_t w) {
          return is_near(support(w), curve) && is_stale(support(w));
        })) {
      continue;
    }
    std::erase_if(known, [&](std::size_t w) { return is_stale(support(w)); });
    const Neighbourhood neighbourhood = neighbourhood_of(curve, found_, known);
    if (!budget.allows(neighbourhood)) {
      continue;
    }
    if (const auto track = search_waves(fitter_, rest, neighbourhood, effort)) {
      adopt(*track, known);
      changed.push_back(track->range());
    } else {
      budget.note_failure(neighbourhood);
    }
  }
  return !changed.empty();
}

void WaveExtractor::adopt(const Track& track, const std::vector<std::size_t>& known) {
  for (const std::size_t w : known) {
    found_.waves[w].support = {};
  }
  for (std::size_t w = 0; w < found_.waves.size(); ++w) {
    switch_off(found_.waves, w, track.range());
  }
  found_.waves.insert(found_.waves.end(), track.waves.begin(), track.waves.end());
  if (found_.jitters) {
    note_error(track);
  }
}

// A float32 clock leaves an error that no formula takes out, and the pieces have to allow for it.
void WaveExtractor::note_error(const Track& track) {
  for (const StraightSegment& segment : track.segments) {
    const Waves on = waves_at(track.waves, segment.begin + segment.size() / 2);
    Column times;
    Column rest;
    for (std::size_t i = segment.begin; i < segment.end; ++i) {
      times.push_back(fitter_.clock().time(i));
      rest.push_back(fitter_.left(on, i));
    }
    detrend(times, rest);
    for (std::size_t i = segment.begin; i < segment.end; ++i) {
      const double error = std::min(std::abs(rest[i - segment.begin]), fitter_.tolerance(on, i));
      found_.slack = std::max(found_.slack, clock_error_factor * error);
    }
  }
}

std::vector<double> WaveExtractor::cut_anew(Decomposition& decomposition) const {
  std::erase_if(decomposition.waves, [&](const Wave& wave) {
    return wave.support.empty() || wave.amplitude < faintest_kept_wave * margin_;
  });
  std::vector<double> rest = decomposition.rest_of(fitter_.values(), fitter_.clock());
  decomposition.cut(rest, fitter_.clock(), tolerance_);
  return rest;
}

Decomposition WaveExtractor::tidied(Decomposition decomposition) const {
  if (join_parts(decomposition, fitter_)) {
    cut_anew(decomposition);
  }
  if (std::erase_if(decomposition.waves, [&](const Wave& wave) {
        return is_fragment(wave, decomposition.pieces, fitter_.clock());
      }) > 0) {
    cut_anew(decomposition);
  }
  return decomposition;
}

}  // namespace nwbstim::inference
