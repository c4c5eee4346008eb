#include <algorithm>
#include <atomic>
#include <mutex>
#include <nwbstim/annotate.hpp>
#include <nwbstim/infer.hpp>
#include <thread>

namespace nwbstim {
namespace {

void infer_one(SeriesReport& report, const std::function<Trace()>& open) {
  Series& series = report.series;
  series.stimulus.reset();
  try {
    const Trace trace = open();
    const Inference inference = infer(trace);
    series.stimulus = inference.stimulus.for_series(trace.unit, trace.rate);
    series.origin = Origin::inferred;
    series.error.clear();
    report.fit = inference.fit;
    report.sampled_fraction = inference.sampled_fraction;
  } catch (const Error& error) {
    series.error = error.what();
  } catch (const std::bad_alloc&) {
    series.error = series.path + ": there is not enough memory to infer it";
  }
}

/// The calling thread works too, and is the one that reports progress.
void infer_all(std::vector<SeriesReport>& reports, const std::function<Trace(std::size_t)>& open,
               const Progress& progress) {
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> done = 0;
  std::exception_ptr failure;
  std::mutex failing;
  const auto work = [&](bool reports_progress) {
    try {
      for (std::size_t i = next++; i < reports.size(); i = next++) {
        infer_one(reports[i], [&] { return open(i); });
        ++done;
        if (reports_progress && progress) {
          progress(done, reports.size());
        }
      }
    } catch (...) {
      const std::lock_guard held(failing);
      failure = std::current_exception();
      next = reports.size();
    }
  };
  // Each worker holds a few copies of its trace, so long ones go one at a time.
  const bool long_traces = std::ranges::any_of(
      reports, [](const SeriesReport& report) { return report.series.n_samples > 20'000'000; });
  const std::size_t threads =
      long_traces ? 1
                  : std::min<std::size_t>({std::thread::hardware_concurrency(), 8, reports.size()});
  {
    std::vector<std::jthread> workers;
    for (std::size_t i = 1; i < threads; ++i) {
      workers.emplace_back(work, false);
    }
    work(true);
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace

std::vector<SeriesReport> infer_series(const NwbFile& file, std::vector<Series> series,
                                       const Progress& progress) {
  std::vector<SeriesReport> reports;
  std::ranges::transform(series, std::back_inserter(reports),
                         [](Series& one) { return SeriesReport{std::move(one)}; });
  infer_all(reports, [&](std::size_t i) { return file.trace(reports[i].series); }, progress);
  return reports;
}

std::vector<SeriesReport> infer_series(const std::vector<Trace>& traces, const Progress& progress) {
  std::vector<SeriesReport> reports;
  for (const Trace& trace : traces) {
    // A waveform does not say what it drove. Amperes and volts are taken for patch clamp.
    const SeriesKind kind = trace.unit == units::amperes ? SeriesKind::current_clamp
                            : trace.unit == units::volts ? SeriesKind::voltage_clamp
                                                         : SeriesKind::time_series;
    reports.push_back({{.path = trace.name,
                        .name = trace.name,
                        .kind = kind,
                        .unit = trace.unit,
                        .rate = trace.rate,
                        .n_samples = trace.n_samples,
                        .duration = trace.duration()}});
  }
  infer_all(reports, [&](std::size_t i) { return traces[i]; }, progress);
  return reports;
}

}  // namespace nwbstim
