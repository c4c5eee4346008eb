#pragma once

#include <nwbstim/stimulus.hpp>
#include <nwbstim/trace.hpp>

/// \file
/// Compares components with samples, and gives the verdict.

namespace nwbstim {

/// Whether components describe samples.
enum class Verdict {
  exact,         ///< within the precision of the stored samples
  within_noise,  ///< after calibration, only noise, hum, drift, settling and artefacts are left
  mismatch,      ///< the components do not give the samples
};

/// Returns "exact", "within_noise" or "mismatch".
std::string_view to_string(Verdict verdict);

/// How well components describe samples. Values are in the unit of the trace, and times in seconds
/// from its first sample. The residual is the difference between the samples and the components.
struct Fit {
  /// The first stretch of samples where the components and the samples differ.
  struct Departure {
    std::int64_t first_sample = 0;
    std::int64_t end_sample = 0;  ///< the first sample after the stretch
    double time = 0;              ///< the time of `first_sample`
    double described = 0;         ///< the components' value at `time`
    double recorded = 0;          ///< the sample at `time`
  };

  Verdict verdict = Verdict::exact;
  double rms = 0;  ///< the root mean square of the residual, before calibration
  double max = 0;  ///< the largest magnitude of that residual
  std::optional<Departure> departure{};  ///< set for a mismatch

  /// The share of the sweep where the components only copy samples, from 0 to 1.
  double sampled_fraction = 0;

  /// For the verdict `within_noise`: a measured trace changes this many times as much as the
  /// description. A long trace is examined in parts. The gain, the offset and the delay are then
  /// those of the part where the description has the widest range.
  double gain = 1;
  /// For `within_noise`: the trace lies this much above the description where that begins.
  double offset = 0;
  /// For `within_noise`: the trace follows the description this many seconds later.
  double delay = 0;
};

/// Returns how well the stimulus describes the samples. `annotate`, `infer` and `validate` all get
/// their verdict here. It reads the samples in blocks, and passes over those that are NaN. It
/// compares numbers only, so call `Stimulus::for_series` first to check the unit.
///
/// A mismatch is a result, not an error. Throws as PreparedStimulus does if the stimulus cannot be
/// rendered, and passes on what the trace throws when it is read.
Fit compare(const Stimulus& stimulus, const Trace& trace);

/// Returns a sentence on the fit. For a mismatch, it says where the two differ and by how much.
/// `unit` is that of the trace.
std::string describe(const Fit& fit, std::string_view unit);

/// Returns a text such as "40% described, 60% copied as samples", on average over the fits. It is
/// empty if nothing is copied.
std::string describe_copied(std::span<const Fit> fits);

/// Returns a text such as "gain 1.004, offset 2 pA, delay 100 µs", with ranges where the fits
/// differ. It is empty if no fit has the verdict `within_noise`. `unit` is that of the traces.
std::string describe_calibration(std::span<const Fit> fits, std::string_view unit);

}  // namespace nwbstim
