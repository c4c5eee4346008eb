// Infers many series, family by family and on all cores.
#include <algorithm>
#include <future>
#include <nwbstim/annotate.hpp>
#include <thread>

#include "infer/family/family.hpp"
#include "nwb/as_reports.hpp"
#include "nwb/workers.hpp"
#include "protocol/series_types.hpp"

namespace nwbstim {
namespace {

/// More threads than this only wait for the lock around HDF5.
constexpr unsigned most_threads = 8;
/// In samples. Each thread holds a few copies of its trace, so longer ones go one at a time.
constexpr std::int64_t longest_shared_trace = 20'000'000;
/// How often progress is reported, which is also when Python notices an interrupt.
constexpr std::chrono::milliseconds progress_interval{50};

void report_outcome(inference::Family::Sweep& outcome, SeriesReport& report) {
  Series& series = report.series;
  series.stimulus.reset();
  try {
    if (!outcome.inference) {
      std::rethrow_exception(outcome.failure);
    }
    series.stimulus = std::move(outcome.inference->stimulus);
    series.origin = Origin::inferred;
    series.error.clear();
    report.fit = outcome.inference->fit;
    report.sampled_fraction = outcome.inference->sampled_fraction;
  } catch (const Error& error) {
    series.error = error.what();
  } catch (const std::bad_alloc&) {
    series.error = series.path + ": there is not enough memory to infer it";
  }
}

/// The calling thread is the one that reports progress.
void infer_all(std::vector<SeriesReport>& reports, const std::function<Trace(std::size_t)>& open,
               const Progress& progress) {
  std::vector<Series> all;
  std::ranges::transform(reports, std::back_inserter(all), &SeriesReport::series);
  const bool has_long_traces = std::ranges::any_of(
      all, [](const Series& series) { return series.n_samples > longest_shared_trace; });
  Workers workers(
      has_long_traces ? 1 : std::clamp(std::thread::hardware_concurrency(), 1U, most_threads));
  std::atomic<std::size_t> done = 0;
  std::atomic<bool> is_stopped = false;
  const auto for_each = [&](std::size_t n, const inference::Family::Work& work) {
    workers.for_each(n, [&](std::size_t i) {
      if (is_stopped) {
        throw std::runtime_error("stopped");
      }
      work(i);
    });
  };
  const auto groups = families(all);
  const auto infer_group = [&](std::size_t g) {
    const std::vector<std::size_t>& places = groups[g];
    auto outcomes = inference::Family(
                        places.size(), [&](std::size_t k) { return open(places[k]); }, for_each,
                        [&] { ++done; })
                        .infer();
    for (std::size_t k = 0; k < places.size(); ++k) {
      report_outcome(outcomes[k], reports[places[k]]);
    }
  };
  auto running = std::async(std::launch::async, [&] { for_each(groups.size(), infer_group); });
  try {
    for (bool is_running = static_cast<bool>(progress); is_running;) {
      is_running = running.wait_for(progress_interval) != std::future_status::ready;
      progress(done, reports.size());
    }
  } catch (...) {
    is_stopped = true;  // `running` waits for the sweeps that have begun
    throw;
  }
  running.get();
}

}  // namespace

std::vector<SeriesReport> infer_series(const NwbFile& file, std::vector<Series> series,
                                       const Progress& progress) {
  std::vector<SeriesReport> reports = as_reports(std::move(series));
  infer_all(reports, [&](std::size_t i) { return file.trace(reports[i].series); }, progress);
  return reports;
}

std::vector<SeriesReport> infer_series(std::vector<Series> series, const std::vector<Trace>& traces,
                                       const Progress& progress) {
  std::vector<SeriesReport> reports = as_reports(std::move(series));
  infer_all(reports, [&](std::size_t i) { return traces.at(i); }, progress);
  return reports;
}

std::vector<SeriesReport> infer_series(const std::vector<Trace>& traces, const Progress& progress) {
  std::vector<SeriesReport> reports;
  reports.reserve(traces.size());
  for (const Trace& trace : traces) {
    reports.push_back({{.path = trace.name,
                        .name = trace.name,
                        .kind = kind_by_unit(trace.unit),
                        .unit = trace.unit,
                        .rate = trace.rate,
                        .n_samples = trace.n_samples,
                        .duration = trace.duration()}});
  }
  infer_all(reports, [&](std::size_t i) { return traces[i]; }, progress);
  return reports;
}

}  // namespace nwbstim
