#include "render/random.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <list>
#include <mutex>
#include <numbers>
#include <nwbstim/limits.hpp>

#include "render/fourier.hpp"
#include "render/kernels.hpp"
#include "render/philox.hpp"

namespace nwbstim {
namespace {

class WhiteValues : public HeldValues {
 public:
  explicit WhiteValues(std::uint64_t seed) : seed_(seed) {}
  void read(std::int64_t first, std::span<double> out) const override {
    kernels::noise({out.data(), first, std::ssize(out), false}, seed_, 1);
  }

 private:
  std::uint64_t seed_;
};

/// The last value is held for as long as the component lasts.
class ListedValues : public HeldValues {
 public:
  explicit ListedValues(std::shared_ptr<const std::vector<double>> values)
      : values_(std::move(values)) {}
  void read(std::int64_t first, std::span<double> out) const override {
    const std::int64_t begin = std::min(first, std::ssize(*values_));
    const std::int64_t n = std::min(std::ssize(out), std::ssize(*values_) - begin);
    std::fill(std::copy_n(values_->begin() + begin, n, out.begin()), out.end(), values_->back());
  }

 private:
  std::shared_ptr<const std::vector<double>> values_;
};

/// Each value follows from the one before. So the value before each block is kept once it is known,
/// and a later read starts from there. Threads that race compute the same numbers.
class RelaxingValues : public HeldValues {
 public:
  static constexpr std::int64_t block = formula::Relaxation::values_per_state;

  RelaxingValues(const formula::Held& held, double time_constant)
      : seed_(held.seed),
        decay_(std::exp(-1 / (held.sample_rate * time_constant))),
        drive_(std::sqrt(-std::expm1(-2 / (held.sample_rate * time_constant)))),
        before_(static_cast<std::size_t>(held.stored_values()) + 2) {}

  void read(std::int64_t first, std::span<double> out) const override {
    const std::int64_t last_block = std::ssize(before_) - 2;
    const std::int64_t end = first + std::ssize(out);
    std::array<double, block> values;
    for (std::int64_t b = known_.load(); b < std::min(first / block, last_block); ++b) {
      compute(b, 1, values.data());
    }
    for (std::int64_t k = first; k < end;) {
      // At a far lower rate, the last sample of the component may lie past its last value.
      const std::int64_t b = std::min(k / block, last_block);
      double* const to = &out[static_cast<std::size_t>(k - first)];
      if (k % block == 0 && end - k >= block) {
        const std::int64_t n_blocks = std::min((end - k) / block, last_block + 1 - b);
        compute(b, n_blocks, to);
        k += n_blocks * block;
      } else {
        const std::int64_t n = std::min(block - k % block, end - k);
        compute(b, 1, values.data());
        std::copy_n(values.begin() + k % block, n, to);
        k += n;
      }
    }
  }

 private:
  /// The deviates of all blocks are drawn at once, because the generator is slow to get going.
  void compute(std::int64_t first_block, std::int64_t n_blocks, double* x) const {
    kernels::noise({x, first_block * block, n_blocks * block, false}, seed_, drive_);
    if (first_block == 0) {
      kernels::noise({x, 0, 1, false}, seed_, 1);
    }
    for (std::int64_t i = 0; i < n_blocks; ++i) {
      relax(first_block + i, x + i * block);
    }
  }

  /// Turns the deviates of block `b` into its values.
  void relax(std::int64_t b, double* x) const {
    // Four steps at a time, so that the processor need not wait for each value before the next.
    const double a = decay_;
    const double a2 = a * a;
    double last = before_[static_cast<std::size_t>(b)].load(std::memory_order_relaxed);
    for (const double* const end = x + block; x < end; x += 4) {
      const double two = a * x[0] + x[1];
      const double three = a * two + x[2];
      const double four = a * three + x[3];
      x[0] += a * last;
      x[1] = a2 * last + two;
      x[2] = a2 * a * last + three;
      x[3] = last = a2 * a2 * last + four;
    }
    if (std::int64_t known = known_.load(); known == b) {
      before_[static_cast<std::size_t>(b) + 1].store(last, std::memory_order_relaxed);
      known_.compare_exchange_strong(known, b + 1);
    }
  }

  std::uint64_t seed_;
  double decay_;
  double drive_;
  mutable std::vector<std::atomic<double>> before_;
  mutable std::atomic<std::int64_t> known_ = 0;  ///< the last block whose entry is there
};

/// With a standard deviation of 1.
std::vector<double> power_law_values(const formula::Spectrum& spectrum, std::uint64_t seed) {
  // Sizes count from the largest, so that no exponent makes them overflow.
  const auto largest_at =
      static_cast<double>(spectrum.exponent >= 0 ? spectrum.first : spectrum.last);
  std::vector<std::complex<double>> coefficients(spectrum.last + 1);
  philox::Uniforms uniforms(seed, spectrum.first);
  double power = 0;
  for (std::size_t m = spectrum.first; m <= spectrum.last; ++m) {
    const double size = std::pow(static_cast<double>(m) / largest_at, -spectrum.exponent / 2);
    // A sine is a cosine that comes a quarter of a cycle later.
    coefficients[m] = std::polar(size, 2 * std::numbers::pi * (uniforms.next() - 0.25));
    power += size * size / 2;
  }
  const double gain = 1 / std::sqrt(power);
  std::ranges::for_each(coefficients, [&](std::complex<double>& c) { c *= gain; });
  return sum_of_harmonics(coefficients, spectrum.n_values);
}

std::vector<double> poisson_times(const formula::Events& events) {
  constexpr double ticks_per_second = 1e9;
  std::vector<double> times;
  philox::Uniforms uniforms(events.seed, 0);
  for (std::int64_t ticks = 0;;) {
    const double gap = events.dead_time - std::log(uniforms.next()) / events.rate;
    ticks += std::llround(std::min(gap, 2 * events.duration + 1) * ticks_per_second);
    const double time = static_cast<double>(ticks) / ticks_per_second;
    if (time >= events.duration) {
      return times;
    }
    times.push_back(time);
  }
}

/// What `generate` gives, or gave when it was last called with this seed and these parameters.
template <class T, class Generate>
std::shared_ptr<const T> remembered(std::uint64_t seed, const std::array<double, 4>& parameters,
                                    double n_values, const Generate& generate) {
  /// It bounds the search where there are many short noises, each of which is quickly made again.
  constexpr std::size_t most_entries = 256;
  struct Entry {
    std::pair<std::uint64_t, std::array<double, 4>> key;
    double n_values;
    std::shared_ptr<const T> generated;
  };
  static std::mutex mutex;
  static std::list<Entry> recent;
  const std::pair key{seed, parameters};
  std::unique_lock held(mutex);
  if (const auto found = std::ranges::find(recent, key, &Entry::key); found != recent.end()) {
    recent.splice(recent.begin(), recent, found);
    return found->generated;
  }
  double total = n_values;
  std::size_t count = 0;
  recent.remove_if([&](const Entry& entry) {
    total += entry.n_values;
    return total > limits::generated_values || ++count >= most_entries;
  });
  held.unlock();
  std::shared_ptr<const T> generated = generate();
  held.lock();
  recent.push_front({key, n_values, generated});
  return generated;
}

}  // namespace

std::shared_ptr<const HeldValues> values_of(const formula::Held& held) {
  if (const auto* relaxation = std::get_if<formula::Relaxation>(&held.colour)) {
    return remembered<HeldValues>(
        held.seed, {held.duration, held.sample_rate, relaxation->time_constant},
        held.stored_values(),
        [&] { return std::make_shared<const RelaxingValues>(held, relaxation->time_constant); });
  }
  if (const auto* spectrum = std::get_if<formula::Spectrum>(&held.colour)) {
    return std::make_shared<const ListedValues>(
        remembered<std::vector<double>>(held.seed,
                                        {held.stored_values(), static_cast<double>(spectrum->first),
                                         static_cast<double>(spectrum->last), spectrum->exponent},
                                        held.stored_values(), [&] {
                                          return std::make_shared<const std::vector<double>>(
                                              power_law_values(*spectrum, held.seed));
                                        }));
  }
  if (held.values) {
    return std::make_shared<const ListedValues>(held.values);
  }
  return std::make_shared<const WhiteValues>(held.seed);
}

std::shared_ptr<const std::vector<double>> times_of(const formula::Events& events) {
  return remembered<std::vector<double>>(
      events.seed, {events.duration, events.rate, events.dead_time}, events.expected_count(),
      [&] { return std::make_shared<const std::vector<double>>(poisson_times(events)); });
}

}  // namespace nwbstim
