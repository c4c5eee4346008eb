#pragma once

#include <nwbstim/formula.hpp>
#include <span>

/// The values of noises, and the events of random trains. What was generated last is kept, up to
/// `limits::generated_values`, so that a stimulus may be prepared anew for each block of samples.
namespace nwbstim {

/// The values of a `Held` formula, before they are scaled.
class HeldValues {
 public:
  HeldValues() = default;
  HeldValues(const HeldValues&) = delete;
  HeldValues& operator=(const HeldValues&) = delete;
  virtual ~HeldValues() = default;

  /// Fills `out` with the values from number `first` on. A value does not depend on where the run
  /// begins. It neither allocates nor locks.
  virtual void read(std::int64_t first, std::span<double> out) const = 0;
};

/// A coloured noise must have its sample rate.
std::shared_ptr<const HeldValues> values_of(const formula::Held& held);

/// The times of the events, in order.
std::shared_ptr<const std::vector<double>> times_of(const formula::Events& events);

}  // namespace nwbstim
