// Finds motifs: sets of jumps and bends that come back at one period, amid any others. Two like
// events suggest a period. The events that recur with it are collected and followed, and the run of
// repetitions that explains most events is kept.
#include "infer/terms/events.hpp"
#include "infer/terms/period_fit.hpp"

namespace nwbstim::inference {
namespace {

/// In events of one period, those of other components included. The time grows with its square.
constexpr std::size_t longest_motif = 32;
/// Any two repetitions have a period, so a motif needs three.
constexpr std::size_t fewest_repetitions = 3;
/// The score of a slot without an event. It outweighs the others, since a motif makes up no edge.
constexpr int missing_event_score = -1000;
/// Shared events are weak evidence, so this share of them has to be the motif's alone.
constexpr double least_own_share = 2.0 / 3;
/// So many periods are tried from each event, since a motif may hold several events like it.
constexpr std::size_t most_periods_tried = 4;
/// In events. Twice the period explains as much, and by chance up to this much more.
constexpr int chance_score = 2;
/// In events. A train that explains more is certain, and no other period is tried.
constexpr int certain_train_score = 16;
/// A due time widens by this share of the period's range for each period, and for two at most.
/// After that, the event has been seen again or has ended.
constexpr double spread_per_period = 0.25;
constexpr double most_idle_periods = 2;

bool is_live(const Event& event) { return event.jump.value != 0 || event.bend.value != 0; }

bool is_like(const Event& a, const Event& b) {
  return is_live(a) && a.jump.equals(b.jump) && a.bend.equals(b.bend) &&
         (a.jump.value == 0) == (b.jump.value == 0);
}

/// The events that recur in a period, and the slots where they are due, one period after another.
class Motif {
 public:
  /// Event `again` is taken to be event `first`, one period later.
  Motif(const Events& events, std::size_t first, std::size_t again)
      : events_(&events), period_(events[again].at - events[first].at) {
    collect(first);
    if (pattern_.size() >= 2 && is_closed()) {
      follow();
      choose_run();
    }
  }

  /// Events that it explains, less those that it would make up. 0 if it is no motif.
  [[nodiscard]] int score() const { return score_; }
  [[nodiscard]] bool is_train() const {
    return pattern_.size() == 2 && pattern_.front().bend.value == 0;
  }
  [[nodiscard]] std::vector<std::size_t> members() const {
    std::vector<std::size_t> found;
    for (const Slot& slot : slots_) {
      if (slot.score > 0) {
        found.push_back(*slot.event);
      }
    }
    return found;
  }

  /// Nothing if its events keep no one period after all.
  std::optional<Term> take_from(Events& events, const Clock& clock) const {
    const std::size_t m = pattern_.size();
    PeriodFit period_fit(m);
    for (std::size_t s = 0; s < slots_.size(); ++s) {
      if (!slots_[s].event || !period_fit.add(s % m, s / m, events[*slots_[s].event].at)) {
        return std::nullopt;
      }
    }
    const double period = period_fit.period(clock);
    Events first;
    for (std::size_t s = 0; s < slots_.size(); ++s) {
      const Event& own = pattern_[slots_[s].place];
      take(events[*slots_[s].event].jump, own.jump);
      take(events[*slots_[s].event].bend, own.bend);
      if (s < m) {
        first.push_back({period_fit.first(s, period), own.jump, own.bend});
      }
    }
    Terms parts;
    take_ramps(first, parts);
    take_pulses(first, parts);
    if (parts.empty()) {
      return std::nullopt;
    }
    sort_by_start(parts);
    return repeated(std::move(parts), slots_.size() / m, period);
  }

 private:
  struct Slot {
    std::size_t place = 0;  ///< in the pattern
    std::optional<std::size_t> event{};
    int score = -1;  ///< 1 for the event alone, 0 if it is shared with another component
  };

  [[nodiscard]] TimeEstimate later(const TimeEstimate& at, double periods) const {
    const double spread =
        std::min(std::abs(periods), most_idle_periods) * period_.width() * spread_per_period;
    const TimeEstimate shifted = at + periods * period_.best;
    return {shifted.best, shifted.low - spread, shifted.high + spread};
  }

  [[nodiscard]] std::optional<std::size_t> find_like(const Event& like,
                                                     const TimeEstimate& due) const {
    return find_event(*events_, due, 0, [&](const Event& e) { return is_like(e, like); });
  }

  /// An event of the first two periods belongs to the motif if it comes again in the first three.
  void collect(std::size_t first) {
    const double start = (*events_)[first].at.low;
    const std::size_t end = std::min(events_->size() - 1, first + 2 * longest_motif);
    for (std::size_t i = first; i < end && (*events_)[i].at.best < start + 2 * period_.best; ++i) {
      Event event = (*events_)[i];
      const bool second = event.at.best >= start + period_.best;
      const bool recurs = is_live(event) && (find_like(event, later(event.at, 1)) ||
                                             (!second && find_like(event, later(event.at, 2))));
      event.at = event.at - (second ? period_.best : 0);
      if (recurs && std::ranges::none_of(pattern_, [&](const Event& known) {
            return is_like(known, event) && known.at.overlaps(later(event.at, 0));
          })) {
        pattern_.push_back(event);
      }
    }
    std::ranges::sort(pattern_, {}, [](const Event& event) { return event.at.best; });
  }

  /// Whether the slope is the same after a period; without slopes, the level.
  [[nodiscard]] bool is_closed() const {
    Estimate jumps;
    Estimate bends;
    bool bent = false;
    for (const Event& event : pattern_) {
      jumps = jumps + event.jump;
      bends = bends + event.bend;
      bent = bent || event.bend.value != 0;
    }
    return bent ? bends.is_zero() : jumps.is_zero();
  }

  void follow() {
    Events last = pattern_;  // where each was seen last
    std::vector<double> seen_in(pattern_.size());
    // Beside the periods before and after it, a motif has no more slots than there are events.
    const std::size_t most_slots = events_->size() + 4 * pattern_.size();
    for (double k = -1, idle = 0; idle < most_idle_periods && slots_.size() < most_slots; ++k) {
      idle += k >= 0 ? 1 : 0;
      for (std::size_t j = 0; j < pattern_.size(); ++j) {
        const TimeEstimate due = later(last[j].at, k - seen_in[j]);
        Slot slot{j, find_like(pattern_[j], due), 1};
        if (slot.event) {
          // An event whose time is less sure than the period would be found again for ever.
          const TimeEstimate& at = (*events_)[*slot.event].at;
          idle = k <= 0 || at.best > last[j].at.best ? 0 : idle;
          last[j].at = at;
          seen_in[j] = k;
        } else {
          slot.event = find_event(*events_, due, 0, [](const Event&) { return true; });
          slot.score = slot.event ? 0 : -1;
        }
        slots_.push_back(slot);
      }
    }
  }

  /// Keeps the whole repetitions that score best. Any event of the pattern may be its first.
  void choose_run() {
    const std::size_t m = pattern_.size();
    std::vector<int> sums{0};
    for (const Slot& slot : slots_) {
      sums.push_back(sums.back() + (slot.score < 0 ? missing_event_score : slot.score));
    }
    Stretch best;
    for (std::size_t begin = 0; begin < 2 * m && begin < slots_.size(); ++begin) {
      for (std::size_t end = begin + fewest_repetitions * m; end <= slots_.size(); end += m) {
        const int score = sums[end] - sums[begin];
        if (score > score_ && score >= least_own_share * static_cast<double>(end - begin)) {
          score_ = score;
          best = {begin, end};
        }
      }
    }
    slots_ = {slots_.begin() + static_cast<std::ptrdiff_t>(best.begin),
              slots_.begin() + static_cast<std::ptrdiff_t>(best.end)};
  }

  const Events* events_;
  TimeEstimate period_;
  Events pattern_;
  std::vector<Slot> slots_;
  int score_ = 0;
};

std::optional<Motif> best_motif_from(const Events& events, std::size_t first) {
  std::optional<Motif> best;
  const std::size_t end = std::min(events.size() - 1, first + longest_motif);
  for (std::size_t again = first + 2, tries = 0; again < end && tries < most_periods_tried;
       ++again) {
    if (is_like(events[again], events[first])) {
      ++tries;
      Motif motif(events, first, again);
      if (motif.score() > (best ? best->score() + chance_score : 0)) {
        best = std::move(motif);
      }
      if (best && best->is_train() && best->score() > certain_train_score) {
        break;
      }
    }
  }
  return best;
}

}  // namespace

void take_motifs(Events& events, const Clock& clock, Terms& terms) {
  std::vector<bool> explained(events.size());
  for (std::size_t i = 1; i + 1 < events.size(); ++i) {
    const auto motif =
        explained[i] || !is_live(events[i]) ? std::nullopt : best_motif_from(events, i);
    if (!motif) {
      continue;
    }
    for (const std::size_t member : motif->members()) {
      explained[member] = true;
    }
    // Trains have a finder of their own, which also knows those that are cut off.
    if (auto repeat = motif->is_train() ? std::nullopt : motif->take_from(events, clock)) {
      terms.push_back(std::move(*repeat));
    }
  }
}

}  // namespace nwbstim::inference
