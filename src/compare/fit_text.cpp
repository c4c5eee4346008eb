// Puts the result of a comparison into words.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/compare.hpp>
#include <nwbstim/quantity.hpp>

#include "compare/verdict_names.hpp"

namespace nwbstim {
namespace {

std::string amount_text(double value, std::string_view unit, int digits) {
  return std::isfinite(value) ? format_quantity(value, unit, digits) : fmt::format("{}", value);
}

std::string departure_text(const Fit::Departure& at, std::string_view unit) {
  const int digits =
      amount_text(at.described, unit, 6) == amount_text(at.recorded, unit, 6) ? 9 : 6;
  return fmt::format(
      "the components and the samples part at {} ({}): the components give {}, the samples {}",
      format_quantity(at.time, units::seconds, 9),
      at.end_sample - at.first_sample == 1
          ? fmt::format("sample {}", at.first_sample)
          : fmt::format("samples {} to {}", at.first_sample, at.end_sample - 1),
      amount_text(at.described, unit, digits), amount_text(at.recorded, unit, digits));
}

}  // namespace

std::string_view to_string(Verdict verdict) {
  return verdict_names.at(static_cast<std::size_t>(verdict));
}

std::string describe_copied(std::span<const Fit> fits) {
  double percent = 0;
  for (const Fit& fit : fits) {
    percent += 100 * fit.sampled_fraction / static_cast<double>(fits.size());
  }
  if (percent == 0) {
    return {};
  }
  // Neither share is rounded to nothing.
  const auto share = [](double value) {
    return value > 1e-9 && value < 0.1 ? "less than 0.1%" : fmt::format("{:.3g}%", value);
  };
  return fmt::format("{} described, {} copied as samples", share(std::max(100 - percent, 0.0)),
                     share(percent));
}

std::string describe_calibration(std::span<const Fit> fits, std::string_view unit) {
  std::vector<Fit> measured;
  std::ranges::copy_if(fits, std::back_inserter(measured),
                       [](const Fit& fit) { return fit.verdict == Verdict::within_noise; });
  if (measured.empty()) {
    return {};
  }
  const auto range = [&](double Fit::* member, const auto& text) {
    const auto [low, high] = std::ranges::minmax(measured, {}, member);
    const std::string from = text(low.*member);
    const std::string to = text(high.*member);
    return from == to ? from : from + " to " + to;
  };
  return fmt::format(
      "gain {}, offset {}, delay {}",
      range(&Fit::gain, [](double gain) { return fmt::format("{:.4g}", gain); }),
      range(&Fit::offset, [&](double offset) { return amount_text(offset, unit, 2); }),
      range(&Fit::delay, [](double delay) { return amount_text(delay, units::seconds, 3); }));
}

std::string describe(const Fit& fit, std::string_view unit) {
  const std::string copied = describe_copied({&fit, 1});
  const std::string residual = fmt::format(
      "residual {} rms, {} at most", amount_text(fit.rms, unit, 3), amount_text(fit.max, unit, 3));
  const std::string note = copied.empty() ? "" : "; " + copied;
  if (fit.verdict == Verdict::exact) {
    return "the components give the samples exactly, to the precision that they were stored with" +
           note;
  }
  if (fit.verdict == Verdict::within_noise) {
    return fmt::format("the components give the samples to within their noise ({}; {}){}",
                       describe_calibration({&fit, 1}, unit), residual, note);
  }
  return fmt::format("{} ({})",
                     fit.departure ? departure_text(*fit.departure, unit)
                                   : "the components do not give the samples",
                     residual);
}

}  // namespace nwbstim
