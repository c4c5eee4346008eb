#include "validate/series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/units.hpp>
#include <set>

namespace nwbstim {
namespace {

/// The least step of any amplifier's command is well above these.
constexpr double least_amperes = 1e-15;
constexpr double least_volts = 1e-7;
/// Samples searched for a stimulus in a series that starts at rest.
constexpr std::int64_t most_probed = 1 << 21;

void check_timestamps(const StoredObject& series, Findings& findings) {
  const StoredObject* data = series.dataset("data");
  const StoredObject* timestamps = series.dataset("timestamps");
  // The frames of a video may be in another file.
  if (!data || !timestamps || series.member("external_file") || data->values.shape.empty() ||
      timestamps->values.shape.empty()) {
    return;
  }
  if (data->values.shape[0] != timestamps->values.shape[0]) {
    findings.warn("timestamps-length", {series.path_of("timestamps")},
                  fmt::format("there are {} timestamps for {} samples; give each sample one, with "
                              "time as the first dimension of data",
                              timestamps->values.shape[0], data->values.shape[0]));
  }
}

/// From stored values to SI.
struct Scaling {
  std::string unit;
  double factor = 1;
  double offset = 0;

  [[nodiscard]] bool is_too_small(double size) const {
    return size < (unit == units::amperes ? least_amperes : least_volts);
  }
};

class SizeCheck {
 public:
  SizeCheck(const Outline& outline, Findings& findings) : outline_(outline), findings_(findings) {}

  void check(const StoredObject& data, std::string_view clamp_unit) {
    const StoredValues* unit = data.attribute("unit");
    if (!data.values.type.is_numeric() || data.values.shape.size() != 1 || !unit || !unit->text) {
      return;
    }
    const auto scale = scale_of(*unit->text, clamp_unit);
    if (!scale) {
      findings_.warn("wrong-unit", {data.path, "unit"},
                     fmt::format("{} does not measure this kind of stimulus; store it in {}, or "
                                 "correct the type of the series",
                                 excerpt(*unit->text), clamp_unit));
      return;
    }
    const h5::Object opened = outline_.open(data);
    const Scaling scaling{std::string(clamp_unit), *scale * opened.number("conversion").value_or(1),
                          *scale * opened.number("offset").value_or(0)};
    const double size = size_of(opened.values(), data.values.size(), scaling);
    if (!within_amplifier_range(size, clamp_unit)) {
      report(data, scaling, "large");
    } else if (!scaling.is_too_small(size)) {
      sound_.emplace(scaling.unit, scaling.factor);
    } else if (size > 0) {
      small_.emplace_back(&data, scaling);
    }
  }

  /// Beside sound sweeps that are scaled alike, a tiny one is a step of zero with a rounding error.
  void report_small() {
    for (const auto& [data, scaling] : small_) {
      if (!sound_.contains({scaling.unit, scaling.factor})) {
        report(*data, scaling, "small");
      }
    }
  }

 private:
  static std::optional<double> scale_of(const std::string& unit, std::string_view clamp_unit) {
    try {
      return same_dimension(unit, clamp_unit) ? std::optional(parse_unit(unit).scale())
                                              : std::nullopt;
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  /// The peak of the first stretch with a stimulus in it. A wrong scale shows in any such stretch,
  /// and reading no more keeps a file of long sweeps quick to check. The middle is the best guess.
  double size_of(const h5::Array& values, std::int64_t n_samples, const Scaling& scaling) {
    double peak = 0;
    const auto probe = [&](std::int64_t first, std::int64_t length) {
      block_.resize(static_cast<std::size_t>(std::min(length, n_samples - first)));
      values.read(first, block_);
      for (const double value : block_) {
        const double size = std::abs(value * scaling.factor + scaling.offset);
        peak = size > peak ? size : peak;  // NaN means not recorded
      }
      return static_cast<std::int64_t>(block_.size());
    };
    probe(n_samples / 2, 256);
    for (std::int64_t at = 0;
         at < std::min(n_samples, most_probed) && scaling.is_too_small(peak);) {
      at += probe(at, std::clamp<std::int64_t>(at, 4096, 65536));
    }
    return peak;
  }

  void report(const StoredObject& data, const Scaling& scaling, std::string_view how) {
    findings_.warn("implausible-size", {data.path},
                   fmt::format("where a stored 1 is {}, the stimulus is far too {} for a patch "
                               "amplifier; check unit and conversion (gain is never applied)",
                               format_quantity(scaling.factor, scaling.unit, 3), how));
  }

  const Outline& outline_;
  Findings& findings_;
  std::vector<double> block_;
  std::set<std::pair<std::string, double>> sound_;
  std::vector<std::pair<const StoredObject*, Scaling>> small_;
};

}  // namespace

void check_series(const Outline& outline, Findings& findings) {
  SizeCheck sizes(outline, findings);
  for (const StoredObject& series : outline.objects()) {
    if (series.is_a("TimeSeries")) {
      check_timestamps(series, findings);
    }
    const bool is_current = series.is_a("CurrentClampStimulusSeries");
    const StoredObject* data = series.dataset("data");
    if (data != nullptr && (is_current || series.is_a("VoltageClampStimulusSeries"))) {
      try {
        sizes.check(*data, is_current ? units::amperes : units::volts);
      } catch (const h5::OutOfReach& error) {
        findings.damage({data->path}, error);
      } catch (const InputError& error) {
        // PyNWB's validator reads no samples, so this is no error.
        findings.warn("unreadable-samples", {data->path},
                      cause_of(error.what(), data->path) + "; restore the file from a copy");
      }
    }
  }
  sizes.report_small();
}

}  // namespace nwbstim
