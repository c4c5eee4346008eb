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
    double described = 0;
    double recorded = 0;
  };

  Verdict verdict = Verdict::exact;
  double rms = 0;                        ///< of the residual, over the recorded samples
  double max = 0;                        ///< its largest magnitude
  std::optional<Departure> departure{};  ///< set for a mismatch
};

/// The one comparison behind `annotate`, `infer` and `validate`. It streams the samples.
Fit compare(const Stimulus& stimulus, const Trace& trace);

/// A sentence on the fit; for a mismatch, where the two part and by how much.
std::string describe(const Fit& fit, std::string_view unit);

}  // namespace nwbstim
