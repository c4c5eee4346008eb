// Infers the sweeps of a family together. A few pilots are described alone, and give a pattern. The
// others then need only their amplitudes fitted. One that does not fit is described alone, and is
// then restated in the terms of the pattern if that is possible, or makes the next pattern.
//
// Comparing a description with a measured sweep takes over a quarter of the time of inferring it.
// So a sweep's own description stays an untested guess for as long as the pattern may replace it.
#include "infer/family/family.hpp"

#include <nwbstim/algebra.hpp>
#include <nwbstim/family.hpp>

#include "infer/family/epoch_table.hpp"
#include "infer/family/ideal_fit.hpp"
#include "model/counterparts.hpp"

namespace nwbstim {
namespace inference {
namespace {

/// The first and the last, which have the largest steps of a family. The middle one joins them to
/// outvote an odd sweep, if there is another sweep left that the pattern could be wrong for.
std::vector<std::size_t> choose_pilots(const std::vector<std::size_t>& places) {
  if (places.size() < 3) {
    return places;
  }
  return places.size() == 3 ? std::vector{places.front(), places.back()}
                            : std::vector{places.front(), places[places.size() / 2], places.back()};
}

std::vector<std::size_t> places_of(const Descriptions& descriptions) {
  std::vector<std::size_t> places;
  for (const auto& entry : descriptions) {
    places.push_back(entry.first);
  }
  return places;
}

}  // namespace

struct Family::Pilots {
  std::map<std::size_t, std::unique_ptr<LoadedSweep>> loaded;
  Descriptions own;  ///< of the loaded ones
};

Family::Family(std::size_t size, std::function<Trace(std::size_t)> open, ForEach for_each,
               std::function<void()> on_inferred)
    : open_(std::move(open)),
      for_each_(std::move(for_each)),
      on_inferred_(std::move(on_inferred)),
      sweeps_(size) {}

/// A sweep that cannot be read keeps its error, and does not stop the others.
void Family::for_each_of(const Places& places, const Work& work) {
  for_each_(places.size(), [&](std::size_t i) {
    Sweep& sweep = sweeps_[places[i]];
    const bool was_new = !sweep.inference && !sweep.failure;
    try {
      if (!sweep.failure) {
        work(places[i]);
      }
    } catch (const Error&) {
      sweep = {.failure = std::current_exception()};
    } catch (const std::bad_alloc&) {
      sweep = {.failure = std::current_exception()};
    }
    if (was_new && (sweep.inference || sweep.failure) && on_inferred_) {
      on_inferred_();
    }
  });
}

void Family::store(std::size_t place, Inference inference, const Trace& trace) {
  inference.stimulus = inference.stimulus.for_series(trace.unit, trace.rate);
  const double duration = trace.duration();
  sweeps_[place] = {std::move(inference), nullptr, duration,
                    duration / static_cast<double>(std::max<std::int64_t>(trace.n_samples, 1))};
}

/// Those with this verdict. Samples that were copied from a measured trace follow no pattern.
Descriptions Family::descriptions(const Places& places, Verdict verdict) const {
  Descriptions found;
  for (const std::size_t place : places) {
    const std::optional<Inference>& inference = sweeps_[place].inference;
    if (inference && inference->fit.verdict == verdict &&
        (verdict == Verdict::exact || inference->sampled_fraction == 0)) {
      found.emplace(place, with_holding(inference->stimulus));
    }
  }
  return found;
}

/// A measured sweep's description by itself, or a guess at it if it has not been inferred yet.
std::optional<Components> Family::own_description(std::size_t place, LoadedSweep& sweep) const {
  if (!sweeps_[place].inference) {
    const std::optional<Stimulus> guess = sweep.guess();
    return guess ? std::optional(with_holding(*guess)) : std::nullopt;
  }
  Descriptions found = descriptions({place}, Verdict::within_noise);
  return found.empty() ? std::nullopt : std::optional(std::move(found.at(place)));
}

/// Keeps those loaded that may give a measured pattern, and infers the others.
Family::Pilots Family::load_pilots(const Places& places) {
  Pilots pilots;
  for (const std::size_t place : places) {
    pilots.loaded[place] = nullptr;
    pilots.own[place] = {};
  }
  for_each_of(places, [&](std::size_t place) {
    auto sweep = std::make_unique<LoadedSweep>(open_(place));
    std::optional<Components> own =
        sweeps_.size() > 1 ? own_description(place, *sweep) : std::nullopt;
    if (!own && !sweeps_[place].inference) {
      store(place, sweep->infer(), sweep->recording().trace);
      own = own_description(place, *sweep);
    }
    if (own && sweep->measurement() != nullptr) {
      pilots.own.at(place) = std::move(*own);
      pilots.loaded.at(place) = std::move(sweep);
    }
  });
  std::erase_if(pilots.loaded, [](const auto& entry) { return entry.second == nullptr; });
  std::erase_if(pilots.own,
                [&](const auto& entry) { return !pilots.loaded.contains(entry.first); });
  return pilots;
}

/// Gives a sweep the pattern's description if that fits, and else its own. True if it fits.
bool Family::describe_measured(std::size_t place, LoadedSweep& sweep, const MeasuredFit* fit) {
  std::optional<Inference> shared;
  std::optional<Components> tried;
  const auto try_own_times = [&] {
    std::optional<Components> own =
        fit != nullptr && !shared ? own_description(place, sweep) : std::nullopt;
    if (own && own != tried) {
      shared = fit->describe(sweep, place, own);
      tried = std::move(own);
    }
  };
  if (fit != nullptr && fit->gives_all_times()) {
    shared = fit->describe(sweep, place, std::nullopt);
  }
  try_own_times();
  if (!shared && !sweeps_[place].inference) {
    store(place, sweep.infer(), sweep.recording().trace);
    try_own_times();  // the guess may have been wrong
  }
  if (shared) {
    store(place, std::move(*shared), sweep.recording().trace);
  }
  return shared.has_value();
}

/// Gives each of the sweeps a description, with the pattern of the pilots if that fits. Returns the
/// others. Sweeps in `fitted_before` have a simpler pattern, and may be this one with steps of
/// zero.
Family::Places Family::share_measured(const Places& places, const Pilots& pilots,
                                      const Places& fitted_before) {
  double resolution = 0;
  for (const auto& [place, pilot] : pilots.loaded) {
    resolution = std::max(resolution, edge_resolution(pilots.own.at(place), *pilot->measurement()));
  }
  std::optional<Pattern> pattern;
  if (places.size() > 1 && !pilots.own.empty()) {
    pattern.emplace(pilots.own, resolution);
  }
  std::optional<MeasuredFit> fit;
  if (pattern && pattern->is_supported()) {
    std::map<std::size_t, LoadedSweep*> members;
    for (const auto& member : pattern->members()) {
      members.emplace(member.first, pilots.loaded.at(member.first).get());
    }
    fit.emplace(*pattern, resolution, members, [&](const auto& add) {
      for (const std::size_t place : places) {
        try {
          add(pilots.loaded.contains(place) ? pilots.loaded.at(place)->recording().trace
                                            : open_(place));
        } catch (const Error&) {
          continue;  // the error comes again when the sweep is inferred
        }
      }
    });
  }
  Places tried = places;
  for (const auto& [place, own] : descriptions(fitted_before, Verdict::within_noise)) {
    if (fit && fit->gives_all_times() && !pattern->has_shape(own)) {
      tried.push_back(place);
    }
  }
  std::vector<char> fits(sweeps_.size());
  for_each_of(tried, [&](std::size_t place) {
    const bool is_pilot = pilots.loaded.contains(place);
    if (sweeps_[place].inference) {
      const Descriptions own = descriptions({place}, Verdict::within_noise);
      if (!fit || own.empty() || !(is_pilot || fit->may_describe(own.at(place), place))) {
        return;
      }
    }
    std::optional<LoadedSweep> opened;
    LoadedSweep& sweep = is_pilot ? *pilots.loaded.at(place) : opened.emplace(open_(place));
    fits[place] = describe_measured(place, sweep, fit ? &*fit : nullptr) ? 1 : 0;
  });
  Places others = places;
  std::erase_if(others, [&](std::size_t place) { return fits[place] != 0; });
  std::erase_if(tried, [&](std::size_t place) { return fits[place] == 0; });
  share_holding(tried);
  return others;
}

/// Where ideal pilots agree on a plain pattern, this gives each of the sweeps a description.
void Family::infer_ideal_sweeps(const Places& places, const Descriptions& pilots) {
  if (pilots.empty()) {
    return;
  }
  const Pattern pattern(pilots, sweeps_[pilots.begin()->first].interval / 2);
  const IdealFit fit(pattern);
  for_each_of(fit.is_plain() ? places : Places{}, [&](std::size_t place) {
    if (!sweeps_[place].inference) {
      LoadedSweep sweep(open_(place));
      std::optional<Inference> inference = fit.read_off(sweep.recording());
      store(place, inference ? std::move(*inference) : sweep.infer(), sweep.recording().trace);
    }
  });
}

void Family::share_ideal(Descriptions left) {
  while (left.size() > 1) {
    const Pattern pattern(left, sweeps_[left.begin()->first].interval / 2);
    const IdealFit fit(pattern);
    Places fitted;
    for (const auto& [place, own] : left) {
      Sweep& sweep = sweeps_[place];
      Inference& inference = *sweep.inference;
      const auto restated = fit.restate(own, place, sweep.duration, sweep.interval);
      bool fits = restated == own;
      if (restated && !fits) {
        const Stimulus stimulus(*restated, inference.stimulus.unit());
        const Fit verdict = same_waveform(stimulus, inference.stimulus)
                                ? inference.fit
                                : compare(stimulus, open_(place));
        fits = verdict.verdict == Verdict::exact;
        if (fits) {
          inference = {stimulus, verdict, verdict.sampled_fraction};
        }
      }
      if (fits) {
        fitted.push_back(place);
      }
    }
    if (fit.is_confirmed()) {
      share_holding(fitted);
    }
    std::erase_if(left, [&](const auto& entry) {
      return pattern.members().contains(entry.first) ||
             std::ranges::binary_search(fitted, entry.first);
    });
  }
}

/// All of these sweeps get a holding level, or none does if it is 0 in all.
void Family::share_holding(const Places& places) {
  const bool has_holding = std::ranges::any_of(places, [&](std::size_t place) {
    return holding_level(sweeps_[place].inference->stimulus).value_or(0) != 0;
  });
  for (const std::size_t place : places) {
    Stimulus& stimulus = sweeps_[place].inference->stimulus;
    if (holding_level(stimulus).has_value() != has_holding) {
      Components components = with_holding(stimulus);
      components.erase(components.begin(), components.begin() + (has_holding ? 0 : 1));
      stimulus = Stimulus(std::move(components), stimulus.unit());
    }
  }
}

std::vector<Family::Sweep> Family::infer() && {
  Places all(sweeps_.size());
  std::iota(all.begin(), all.end(), 0);
  const Places left = [&] {
    const Pilots pilots = load_pilots(choose_pilots(all));
    if (pilots.loaded.empty() && all.size() > choose_pilots(all).size()) {
      infer_ideal_sweeps(all, descriptions(all, Verdict::exact));
    }
    return share_measured(all, pilots, {});
  }();
  share_ideal(descriptions(left, Verdict::exact));
  Places fitted;
  std::ranges::set_difference(all, left, std::back_inserter(fitted));
  // All that are left have their own descriptions now, so the pilots can be of one pattern.
  for (Descriptions measured = descriptions(left, Verdict::within_noise); measured.size() > 1;) {
    const Pattern usual(measured, sweeps_[measured.begin()->first].interval);
    const Places members = places_of(usual.members());
    if (members.size() > 1 && usual.has_edges()) {
      measured = descriptions(
          share_measured(places_of(measured), load_pilots(choose_pilots(members)), fitted),
          Verdict::within_noise);
    }
    std::ranges::for_each(members, [&](std::size_t place) { measured.erase(place); });
  }

  std::erase_if(all, [&](std::size_t place) { return !sweeps_[place].inference; });
  std::vector<Stimulus> stimuli;
  std::ranges::transform(all, std::back_inserter(stimuli),
                         [&](std::size_t place) { return sweeps_[place].inference->stimulus; });
  for (const std::vector<Stimulus*>& alike : by_structure(stimuli)) {
    double end = 0;
    double noise = 0;
    for (const Stimulus* stimulus : alike) {
      const Sweep& sweep = sweeps_[all[static_cast<std::size_t>(stimulus - stimuli.data())]];
      end = std::max(end, sweep.duration - sweep.interval);
      noise = std::max(noise, sweep.inference->fit.rms);
    }
    restate_as_epochs(alike, end, noise);
  }
  stimuli = with_roles(std::move(stimuli));
  for (std::size_t i = 0; i < all.size(); ++i) {
    sweeps_[all[i]].inference->stimulus = std::move(stimuli[i]);
  }
  return std::move(sweeps_);
}

}  // namespace inference

std::vector<Inference> infer_family(const std::vector<Trace>& sweeps) {
  const auto in_turn = [](std::size_t n, const inference::Family::Work& work) {
    for (std::size_t i = 0; i < n; ++i) {
      work(i);
    }
  };
  std::vector<Inference> inferences;
  for (auto& sweep :
       inference::Family(sweeps.size(), [&](std::size_t i) { return sweeps[i]; }, in_turn, {})
           .infer()) {
    if (!sweep.inference) {
      std::rethrow_exception(sweep.failure);
    }
    inferences.push_back(std::move(*sweep.inference));
  }
  return inferences;
}

}  // namespace nwbstim
