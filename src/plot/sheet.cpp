#include "plot/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/render.hpp>

namespace nwbstim::plot {
namespace {

/// A sweep is read several times over, so one of ordinary length is decompressed only once.
Trace held_if_short(Trace trace) {
  if (trace.n_samples <= 1 << 22) {
    trace.read_samples = make_trace(trace.samples(), 1.0).read_samples;
    if (trace.rate == 0) {
      trace.read_times = make_trace(trace.times(), 1.0).read_samples;
    }
  }
  return trace;
}

Trace residual_of(const Trace& recorded, const Trace& described) {
  Trace trace = recorded;
  trace.read_samples = [recorded, described](std::int64_t first, std::span<double> out) {
    std::vector<double> subtracted(out.size());
    recorded.read_samples(first, out);
    described.read_samples(first, subtracted);
    std::ranges::transform(out, subtracted, out.begin(), std::minus());
  };
  return trace;
}

class SheetMaker {
 public:
  SheetMaker(const Plot& plot, const PlotSweep& sweep, const SheetOptions& options)
      : plot_(plot),
        sweep_(sweep),
        options_(options),
        clock_{.n_samples = sweep.rate > 0 ? sweep.n_samples : 0, .rate = sweep.rate},
        sheet_{.name = sweep.name, .notes = sweep.notes} {}

  Sheet make() && {
    note_failure("The unit cannot be read", [&] { sheet_.unit = parse_unit(sweep_.unit).name; });
    if (sweep_.recorded) {
      note_failure("The samples cannot be read", [&] {
        recorded_ = held_if_short(sweep_.recorded());
        clock_ = *recorded_;
      });
    }
    note_failure("The times cannot be read", [&] { sheet_.duration = duration_of(clock_); });
    if (recorded_ && sweep_.stimulus) {
      note_failure("There is no verdict",
                   [&] { sheet_.fit = compare(*sweep_.stimulus, *recorded_); });
    }
    if (options_.stretches > 0) {
      add_described();
      add_recorded();
      add_response();
    }
    return std::move(sheet_);
  }

 private:
  /// The message of what went wrong; empty if nothing did.
  template <class Work>
  static std::string failure_of(const Work& work) {
    try {
      work();
      return {};
    } catch (const Error& error) {
      return error.what();
    }
  }

  void warn(const std::string& message) const {
    if (plot_.warn && options_.stretches > 0) {
      plot_.warn(fmt::format("{}: {}", sweep_.name, message));
    }
  }

  template <class Work>
  void note_failure(std::string_view lead, const Work& work) {
    if (const std::string failure = failure_of(work); !failure.empty()) {
      sheet_.notes.push_back(fmt::format("{}: {}", lead, failure));
      warn(failure);
    }
  }

  template <class MakeTrace>
  void add(Lane lane, OutlineOptions how, const MakeTrace& make_trace) {
    how.stretches = options_.stretches;
    lane.problem = failure_of([&] { lane.outline = outline_of(make_trace(), how); });
    // A component's failure is also that of the sum, and of the verdict.
    const bool is_told = lane.kind == Lane::Kind::component ||
                         (lane.kind == Lane::Kind::sum && recorded_.has_value());
    if (!lane.problem.empty() && !is_told) {
      warn(lane.problem);
    }
    sheet_.lanes.push_back(std::move(lane));
  }

  [[nodiscard]] Lane lane_for(Lane::Kind kind, const char* label) const {
    return {.kind = kind, .key = label, .label = label, .unit = sheet_.unit};
  }

  void add_described() {
    if (!sweep_.stimulus) {
      return;
    }
    add(lane_for(Lane::Kind::sum, "Sum of components"), {},
        [&] { return as_trace(*sweep_.stimulus, clock_); });
    for (const Lane& lane : component_lanes(*sweep_.stimulus, sheet_.unit, options_.depth)) {
      const Stimulus alone(lane.drawn);
      add(lane, {.begin = alone.begin_time(), .end = alone.end_time()},
          [&] { return as_trace(alone, clock_); });
    }
  }

  void add_recorded() {
    if (!recorded_) {
      return;
    }
    add(lane_for(Lane::Kind::recorded, "Recorded samples"), {}, [&] { return *recorded_; });
    if (sheet_.fit) {
      // The residual of an exact fit is rounding, which is not worth a close look.
      const bool exact = sheet_.fit->verdict == Verdict::exact;
      const double size = sheet_.lanes.back().outline.range.magnitude();
      add(lane_for(Lane::Kind::residual, "Residual"), {.least_range = exact ? size : 0},
          [&] { return residual_of(*recorded_, as_trace(*sweep_.stimulus, clock_)); });
      if (exact) {
        sheet_.lanes.back().outline.range.add({-0.01 * size, 0.01 * size});
      }
    }
  }

  void add_response() {
    if (!options_.with_response || !sweep_.response) {
      return;
    }
    note_failure("The response cannot be read", [&] {
      if (const std::optional<Trace> response = sweep_.response()) {
        Lane lane = lane_for(Lane::Kind::response, "Response");
        lane.unit = parse_unit(response->unit).name;
        sheet_.duration = std::max(sheet_.duration, duration_of(*response));
        add(std::move(lane), {.held = false}, [&] { return held_if_short(*response); });
      }
    });
  }

  const Plot& plot_;
  const PlotSweep& sweep_;
  const SheetOptions& options_;
  Trace clock_;
  std::optional<Trace> recorded_;
  Sheet sheet_;
};

}  // namespace

Sheet sheet_of(const Plot& plot, const PlotSweep& sweep, const SheetOptions& options) {
  Sheet sheet = SheetMaker(plot, sweep, options).make();
  if (!(sheet.duration > 0) || !std::isfinite(sheet.duration)) {  // an axis needs some length
    sheet.duration = 1;
  }
  return sheet;
}

std::vector<std::vector<std::size_t>> families_of(const std::vector<PlotSweep>& sweeps) {
  const auto length = [&](std::size_t i) {
    return static_cast<double>(sweeps[i].n_samples) / (sweeps[i].rate > 0 ? sweeps[i].rate : 1);
  };
  std::vector<std::vector<std::size_t>> families;
  std::map<std::string, std::vector<std::size_t>> namesakes;
  for (std::size_t i = 0; i < sweeps.size(); ++i) {
    auto& candidates = namesakes[fmt::format("{:.6g} {}\n{}\n{}", sweeps[i].rate, sweeps[i].unit,
                                             sweeps[i].protocol, sweeps[i].channel)];
    auto family = std::ranges::find_if(candidates, [&](std::size_t candidate) {
      const double other = length(families[candidate][0]);
      return length(i) <= 2 * other && other <= 2 * length(i);
    });
    if (family == candidates.end()) {
      family = candidates.insert(family, families.size());
      families.emplace_back();
    }
    families[*family].push_back(i);
  }
  return families;
}

}  // namespace nwbstim::plot
