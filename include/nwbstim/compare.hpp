#pragma once

#include <nwbstim/stimulus.hpp>
#include <nwbstim/trace.hpp>

namespace nwbstim {

enum class Verdict {
  exact,         ///< within the precision of the stored samples
  within_noise,  ///< the residual is noise, settling edges and brief artefacts
  mismatch,
};

std::string_view to_string(Verdict verdict);

/// How well components describe samples.
struct Fit {
  /// The first stretch where the two part.
  struct Departure {
    std::int64_t first_sample = 0;
    std::int64_t end_sample = 0;  ///< half-open
    double time = 0;              ///< of `first_sample`
    double described = 0;         ///< the components' value at `time`
    double recorded = 0;          ///< the sample at `time`
  };

  Verdict verdict = Verdict::exact;
  double rms = 0;                        ///< of the residual, over the recorded samples
  double max = 0;                        ///< its largest magnitude
  std::optional<Departure> departure{};  ///< set for a mismatch

  /// The share of the sweep where the components only copy samples, from 0 to 1.
  double sampled_fraction = 0;

  // What the rig did to the description, for the verdict `within_noise`. A measured trace changes
  // `gain` times as much as the description, lies `offset` above it where the description begins,
  // and follows it `delay` seconds later.
  double gain = 1;
  double offset = 0;
  double delay = 0;
};

/// The one comparison behind `annotate`, `infer` and `validate`. It streams the samples.
Fit compare(const Stimulus& stimulus, const Trace& trace);

/// A sentence on the fit; for a mismatch, where the two part and by how much.
std::string describe(const Fit& fit, std::string_view unit);

/// "40% described, 60% copied as samples", on average over the fits. Empty if nothing is copied.
std::string describe_copied(std::span<const Fit> fits);

/// "gain 1.004, offset 2 pA, delay 100 µs", with ranges where the fits differ. Empty if no fit has
/// the verdict `within_noise`.
std::string describe_calibration(std::span<const Fit> fits, std::string_view unit);

}  // namespace nwbstim
