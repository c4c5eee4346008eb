// Finds triangle waves among the bends. Three corners suggest a cycle, which is followed for as
// long as bends of alternating sign come when they are due.
#include "infer/terms/events.hpp"
#include "infer/terms/period_fit.hpp"

namespace nwbstim::inference {
namespace {

class TriangleMatch {
 public:
  /// The first cycle has its corners at these events.
  TriangleMatch(const Events& events, std::size_t foot, std::size_t peak, std::size_t trough)
      : events_(&events), turn_(-events[peak].bend), corners_{foot, peak, trough} {
    const TimeEstimate period = events[trough].at - events[foot].at;
    const TimeEstimate fall = events[trough].at - events[peak].at;
    rise_ = turn_ * (fall.best / period.best);
    rise_.uncertainty =
        turn_.uncertainty + std::abs(turn_.value) * (period.width() + fall.width()) / period.best;
    fall_ = {rise_.value - turn_.value, rise_.uncertainty};
    period_fit_.add(0, 0, events[foot].at);
    period_fit_.add(1, 0, events[peak].at);
    period_fit_.add(0, 1, events[trough].at);
    while (add_corner()) {
    }
    find_end();
  }

  [[nodiscard]] std::size_t size() const { return corners_.size(); }
  [[nodiscard]] bool is_convincing() const {
    const int clean_ends = (bend(corners_.front()).equals(rise_) ? 1 : 0) +
                           (bend(corners_.back()).equals(-last_slope()) ? 1 : 0);
    // The bends of a repeated ramp alternate too, but its first and last are like the others.
    constexpr std::size_t corners_of_two_cycles = 5;
    return clean_ends >= (corners_.size() >= corners_of_two_cycles ? 1 : 2);
  }

  Term take_from(Events& events, const Clock& clock) const {
    Term wave{.form = Form::triangle_wave, .count = corners_.size() / 2};
    wave.period = period_fit_.period(clock);
    wave.start = period_fit_.first(0, wave.period);
    wave.turn = period_fit_.first(1, wave.period);
    wave.end = events[corners_.back()].at;
    wave.amplitude = rise_ * (wave.turn.best - wave.start.best);
    wave.cut_short = cut_short_;
    take(events[corners_.front()].bend, rise_);
    for (std::size_t k = 1; k + 1 < corners_.size(); ++k) {
      take(events[corners_[k]].bend, k % 2 == 0 ? turn_ : -turn_);
    }
    Event& last = events[corners_.back()];
    take(last.bend, -last_slope());
    if (cut_short_) {
      const double since = last.at.best - events[corners_[corners_.size() - 2]].at.best;
      take(last.jump, -(last_slope() * since + (ends_falling() ? wave.amplitude : Estimate{})));
    }
    return wave;
  }

 private:
  [[nodiscard]] const Estimate& bend(std::size_t i) const { return (*events_)[i].bend; }
  [[nodiscard]] bool ends_falling() const { return corners_.size() % 2 == 1; }
  [[nodiscard]] Estimate last_slope() const { return ends_falling() ? fall_ : rise_; }
  /// Whether the last corner turns into another stroke.
  [[nodiscard]] bool goes_on() const {
    return bend(corners_.back()).equals(ends_falling() ? turn_ : -turn_);
  }
  [[nodiscard]] TimeEstimate next_due() const {
    const std::size_t cycle = corners_.size() / 2;
    return period_fit_.due(corners_.size() % 2, static_cast<double>(cycle));
  }

  bool add_corner() {
    const auto next = find_event(*events_, next_due(), corners_.back(),
                                 [](const Event& event) { return event.bend.value != 0; });
    // One corner may be shared with another component, but not two in a row.
    if (!next || !(goes_on() || bend(*next).equals(ends_falling() ? -turn_ : turn_)) ||
        !period_fit_.add(corners_.size() % 2, corners_.size() / 2, (*events_)[*next].at)) {
      return false;
    }
    corners_.push_back(*next);
    return true;
  }

  void find_end() {
    const Estimate slope = ends_falling() ? rise_ : fall_;
    const double limit = next_due().high;
    for (std::size_t i = corners_.back() + 1;
         goes_on() && i < events_->size() && (*events_)[i].at.best <= limit; ++i) {
      if (bend(i).value != 0 && bend(i).equals(-slope)) {
        corners_.push_back(i);
        break;
      }
    }
    cut_short_ = corners_.size() % 2 == 0 ||
                 !period_fit_.due(0, static_cast<double>(corners_.size() - 1) / 2)
                      .overlaps((*events_)[corners_.back()].at);
  }

  const Events* events_;
  Estimate turn_;  // the bend in a trough
  Estimate rise_;
  Estimate fall_;
  std::vector<std::size_t> corners_;
  PeriodFit period_fit_;
  bool cut_short_ = false;
};

}  // namespace

void take_triangle_waves(Events& events, const Clock& clock, Terms& terms) {
  constexpr std::size_t reach = 3;  // in bends: others may lie between the corners
  const std::vector<std::size_t> bends = events_with(events, &Event::bend);
  const auto is_left = [&](std::size_t k) { return events[bends[k]].bend.value != 0; };
  for (std::size_t peak = 1; peak + 1 < bends.size(); ++peak) {
    std::optional<TriangleMatch> best;
    for (std::size_t foot = peak; is_left(peak) && foot-- > peak - std::min(peak, reach);) {
      for (std::size_t end = peak + 1; end < std::min(bends.size(), peak + 1 + reach); ++end) {
        if (!is_left(foot) || !is_left(end) ||
            events[bends[foot]].at.best >= events[bends[end]].at.best) {
          continue;
        }
        TriangleMatch wave(events, bends[foot], bends[peak], bends[end]);
        if (wave.is_convincing() && (!best || wave.size() > best->size())) {
          best = std::move(wave);
        }
      }
    }
    if (best) {
      terms.push_back(best->take_from(events, clock));
    }
  }
}

}  // namespace nwbstim::inference
