// Finds regular trains among the jumps, also where their edges coincide with others'. A pulse and
// the onset of the next suggest a period, which is followed for as long as edges are due and found.
// An edge is clean if its jump is the train's alone.
#include "infer/terms/events.hpp"
#include "infer/terms/period_fit.hpp"

namespace nwbstim::inference {
namespace {

/// Any two pulses have a period, so a train among other jumps needs three.
constexpr std::size_t fewest_train_pulses = 3;
/// Every other edge of a staircase would do for a train. So more than this share have to be clean.
constexpr double least_clean_share = 2.0 / 3;
/// In events, how far the next edge of a train may be. This keeps the time linear.
constexpr std::size_t farthest_train_edge = 32;
/// So many like jumps are tried as the second onset. The first may belong to another component.
constexpr int second_onsets_tried = 2;

class Train {
 public:
  /// The first pulse is from event `up` to event `down`, and the second begins at `again`.
  Train(const Events& events, std::size_t up, std::size_t down, std::size_t again)
      : events_(&events), amplitude_(events[up].jump), pulses_{{up, down}} {
    period_fit_.add(0, 0, events[up].at);
    period_fit_.add(1, 0, events[down].at);
    period_fit_.add(0, 1, events[again].at);
    for (std::optional onset = again; onset && add_pulse(*onset); onset = next_onset()) {
    }
    if (pulses_.size() > 1) {
      add_pulse_before();
    }
  }

  [[nodiscard]] bool is_convincing() const {
    const auto n_edges = static_cast<double>(2 * pulses_.size());
    return pulses_.size() >= fewest_train_pulses && clean_edges_ > least_clean_share * n_edges;
  }
  [[nodiscard]] bool first_ends_at(std::size_t i) const { return pulses_.front().second == i; }
  [[nodiscard]] bool beats(const Train& other) const {
    return std::pair(clean_edges_, other.pulses_.size()) >
           std::pair(other.clean_edges_, pulses_.size());
  }

  Term take_from(Events& events, const Clock& clock) const {
    const double period = period_fit_.period(clock);
    Term train = repeated({{.start = period_fit_.first(0, period),
                            .end = period_fit_.first(1, period),
                            .amplitude = amplitude_}},
                          pulses_.size(), period);
    train.cut_short = cut_short_;
    train.end = cut_short_ ? events[pulses_.back().second].at : train.end;
    for (const auto& [up, down] : pulses_) {
      take(events[up].jump, amplitude_);
      take(events[down].jump, -amplitude_);
    }
    return train;
  }

 private:
  using Pulses = std::vector<std::pair<std::size_t, std::size_t>>;  // their events

  [[nodiscard]] const Event& event(std::size_t i) const { return (*events_)[i]; }
  [[nodiscard]] bool is_clean(const Event& edge, double sign) const {
    return edge.jump.matches(amplitude_ * sign);
  }

  /// An edge of the train alone, or else one that it shares with another component.
  [[nodiscard]] std::optional<std::size_t> find_edge(const TimeEstimate& due, std::size_t after,
                                                     double sign) const {
    const auto clean =
        find_event(*events_, due, after, [&](const Event& e) { return is_clean(e, sign); });
    return clean ? clean : find_event(*events_, due, after, [](const Event&) { return true; });
  }

  std::optional<std::size_t> next_onset() {
    const std::size_t k = pulses_.size();
    const auto onset =
        find_edge(period_fit_.due(0, static_cast<double>(k)), pulses_.back().second, 1);
    return onset && !cut_short_ && !event(*onset).at_boundary ? onset : std::nullopt;
  }

  bool add_pulse(std::size_t up) {
    const std::size_t k = pulses_.size();
    const TimeEstimate due = period_fit_.due(1, static_cast<double>(k));
    const bool runs_out = due.high > events_->back().at.best;
    std::optional<std::size_t> down = find_edge(due, up, -1);
    const bool on_time = down && !event(*down).at_boundary;
    if (down && !on_time && event(*down).jump.value == 0) {
      return false;
    }
    if (!down && runs_out && events_->back().jump.value != 0) {
      down = events_->size() - 1;
    } else if (!down && k >= 2 && is_clean(event(up), 1) && is_clean(event(up + 1), -1) &&
               event(up + 1).at.best < due.low) {
      down = up + 1;
    }
    const int clean =
        down ? (is_clean(event(up), 1) ? 1 : 0) + (is_clean(event(*down), -1) ? 1 : 0) : 0;
    if (clean == 0 || (k > 1 && !period_fit_.add(0, k, event(up).at)) ||
        (on_time && !period_fit_.add(1, k, event(*down).at))) {
      return false;
    }
    cut_short_ = !on_time && !event(*down).at_boundary;
    clean_edges_ += clean;
    pulses_.emplace_back(up, *down);
    return true;
  }

  /// The first pulse may share its onset with another component, or be on when the sweep begins.
  void add_pulse_before() {
    const auto down = find_event(*events_, period_fit_.due(1, -1), 0,
                                 [&](const Event& e) { return is_clean(e, -1); });
    const TimeEstimate due = period_fit_.due(0, -1);
    const std::optional<std::size_t> up =
        due.low <= events_->front().at.high ? std::optional<std::size_t>(0) : find_edge(due, 0, 1);
    if (up && down && (*up > 0 || event(0).jump.value != 0) && *up < *down &&
        *down < pulses_.front().first) {
      Pulses pulses = pulses_;
      pulses.insert(pulses.begin(), {*up, *down});
      if (auto period_fit = period_fit_of(pulses)) {
        pulses_ = std::move(pulses);
        period_fit_ = std::move(*period_fit);
        clean_edges_ += is_clean(event(*up), 1) ? 2 : 1;
      }
    }
  }

  /// Nothing if they keep no one period. Where a pulse is cut off, its edge does not count.
  [[nodiscard]] std::optional<PeriodFit> period_fit_of(const Pulses& pulses) const {
    PeriodFit period_fit;
    for (std::size_t k = 0; k < pulses.size(); ++k) {
      const Event& up = event(pulses[k].first);
      const Event& down = event(pulses[k].second);
      const bool is_cut = down.at_boundary || (cut_short_ && k + 1 == pulses.size());
      if ((!up.at_boundary && !period_fit.add(0, k, up.at)) ||
          (!is_cut && !period_fit.add(1, k, down.at))) {
        return std::nullopt;
      }
    }
    return period_fit;
  }

  const Events* events_;
  Estimate amplitude_;
  Pulses pulses_;
  PeriodFit period_fit_;
  int clean_edges_ = 2;
  bool cut_short_ = false;
};

/// The next event, of those nearby, with this jump.
std::optional<std::size_t> next_jump(const Events& events, std::size_t after,
                                     const Estimate& jump) {
  for (std::size_t i = after + 1; i + 1 < events.size() && i <= after + farthest_train_edge; ++i) {
    if (events[i].jump.matches(jump)) {
      return i;
    }
  }
  return std::nullopt;
}

void try_trains_from(const Events& events, std::size_t up, std::optional<Train>& best) {
  const auto down = next_jump(events, up, -events[up].jump);
  std::optional<std::size_t> again = down;
  for (int tries = 0; tries < second_onsets_tried && again; ++tries) {
    again = next_jump(events, *again, events[up].jump);
    if (again) {
      Train train(events, up, *down, *again);
      if (train.is_convincing() && (!best || train.beats(*best))) {
        best = std::move(train);
      }
    }
  }
}

}  // namespace

void take_trains(Events& events, const Clock& clock, Terms& terms) {
  for (std::size_t i = 1; i + 1 < events.size(); ++i) {
    if (events[i].jump.value == 0) {
      continue;
    }
    std::optional<Train> best;
    try_trains_from(events, i, best);
    // This edge may as well end a pulse whose onset is hidden.
    if (const auto opposite = next_jump(events, i, -events[i].jump); opposite) {
      std::optional<Train> other;
      try_trains_from(events, *opposite, other);
      if (other && other->first_ends_at(i) && (!best || other->beats(*best))) {
        best = std::move(other);
      }
    }
    if (best) {
      terms.push_back(best->take_from(events, clock));
    }
  }
}

}  // namespace nwbstim::inference
