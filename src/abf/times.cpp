// Divides the samples into sweeps, and finds when the sweeps and the tags were.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/limits.hpp>
#include <nwbstim/rounding.hpp>

#include "abf/stored_header.hpp"

namespace nwbstim::abf {
namespace {

constexpr auto most_sweeps = static_cast<std::int64_t>(limits::sweeps);

/// Turns the 32-bit counts of the digitizer's clock into seconds, in the order of the file.
class TickClock {
 public:
  TickClock(const Source& source, const StoredHeader& stored) : rate_(stored.header.rate) {
    if (!(stored.time_unit >= 0 && std::isfinite(stored.time_unit))) {
      source.fail(fmt::format("is damaged: its unit of time is {} µs", stored.time_unit));
    }
    ticks_per_sample_ = stored.time_unit == 0 ? static_cast<double>(stored.header.inputs.size())
                                              : stored.interval / stored.time_unit;
    // Both numbers are float32, whose error would move a late sweep by whole samples.
    const double whole = std::round(ticks_per_sample_);
    if (std::abs(ticks_per_sample_ - whole) <= 2 * whole * std::numeric_limits<float>::epsilon()) {
      ticks_per_sample_ = whole;
    }
  }

  double seconds(std::int64_t ticks) {
    // The count starts again after 2³² ticks, which is a few hours.
    constexpr std::int64_t turn = std::int64_t{1} << 32;
    turns_ += previous_ - ticks > turn / 2 ? 1 : 0;
    previous_ = ticks;
    return round_decimal(static_cast<double>(ticks + turns_ * turn) / ticks_per_sample_ / rate_, 0,
                         15);
  }

 private:
  double rate_;
  double ticks_per_sample_;
  std::int64_t previous_ = 0;
  std::int64_t turns_ = 0;
};

std::vector<SweepExtent> listed_sweeps(const Source& source, const StoredHeader& stored) {
  const std::string bytes = source.read(stored.sweep_list, "the list of sweeps", most_sweeps);
  const Record list(bytes);
  const std::int64_t n_inputs = std::ssize(stored.header.inputs);
  double total = 0;
  for (std::int64_t k = 0; k < stored.sweep_list.count; ++k) {
    total += static_cast<double>(
        list.uint32(static_cast<std::size_t>(k * stored.sweep_list.entry_bytes) + 4));
  }
  // Some files of variable length give each length multiplied by the unit of time.
  const bool is_multiplied =
      stored.header.mode == Mode::variable_length && stored.time_unit > 1 &&
      std::round(total / stored.time_unit) == static_cast<double>(stored.header.samples.count);
  TickClock clock(source, stored);
  std::vector<SweepExtent> sweeps;
  std::int64_t first = 0;
  for (std::int64_t k = 0; k < stored.sweep_list.count; ++k) {
    const auto at = static_cast<std::size_t>(k * stored.sweep_list.entry_bytes);
    const std::int64_t length = std::llround(static_cast<double>(list.uint32(at + 4)) /
                                             (is_multiplied ? stored.time_unit : 1)) /
                                n_inputs;
    sweeps.push_back({first, length, clock.seconds(list.uint32(at))});
    first += length;
  }
  return sweeps;
}

/// Sweeps of the planned length, of which the last may have been stopped early.
std::vector<SweepExtent> equal_sweeps(const Source& source, const StoredHeader& stored,
                                      std::int64_t n_samples) {
  const std::int64_t length = stored.header.planned_length;
  if (length < 1) {
    source.fail(fmt::format("is damaged: its sweeps have {} samples", length));
  }
  const std::int64_t count = (n_samples + length - 1) / length;
  if (count > most_sweeps) {
    source.fail(fmt::format("has {} sweeps, beyond the limit of {}", count, most_sweeps));
  }
  const double duration = static_cast<double>(length) / stored.header.rate;
  const double interval =
      std::isfinite(stored.start_to_start) && stored.header.mode == Mode::episodic
          ? std::max(duration, stored.start_to_start)
          : duration;
  std::vector<SweepExtent> sweeps;
  sweeps.reserve(static_cast<std::size_t>(count));
  for (std::int64_t k = 0; k < count; ++k) {
    sweeps.push_back({k * length, std::min(length, n_samples - k * length),
                      round_decimal(static_cast<double>(k) * interval, 0)});
  }
  return sweeps;
}

void read_sweeps(const Source& source, StoredHeader& stored) {
  Header& header = stored.header;
  const std::int64_t n_inputs = std::ssize(header.inputs);
  const std::int64_t n_samples = header.samples.count / n_inputs;
  header.planned_length = stored.sweep_samples / n_inputs;
  if (header.samples.count % n_inputs != 0) {
    source.fail(fmt::format("is damaged: its {} samples cannot be divided among {} channels",
                            header.samples.count, n_inputs));
  }
  const std::vector<SweepExtent> listed = listed_sweeps(source, stored);
  const std::int64_t n_listed = listed.empty() ? 0 : listed.back().first + listed.back().length;
  if (n_listed == n_samples) {
    header.sweeps = listed;
    std::erase_if(header.sweeps, [](const SweepExtent& sweep) { return sweep.length == 0; });
  } else if (header.mode == Mode::gap_free) {
    header.sweeps = {{0, n_samples, 0}};
  } else if (header.mode == Mode::variable_length) {
    source.fail(fmt::format("is damaged: its list of sweeps has {} samples, but it holds {}",
                            n_listed, n_samples));
  } else {
    header.sweeps = equal_sweeps(source, stored, n_samples);
    if (listed.size() == header.sweeps.size()) {
      for (std::size_t k = 0; k < listed.size(); ++k) {
        header.sweeps[k].time = listed[k].time;
      }
    } else if (header.sweeps.size() > 1) {
      header.notes.emplace_back(
          "it does not record when each sweep started, so they are spaced as the protocol planned");
    }
  }
  const std::size_t n_found =
      std::max(header.sweeps.size(), n_listed == n_samples ? listed.size() : 0);
  if (header.mode != Mode::gap_free && header.mode != Mode::variable_length &&
      stored.n_sweeps > static_cast<std::int64_t>(n_found)) {
    source.fail(fmt::format("is cut short or damaged: its header claims {} sweeps, but it holds {}",
                            stored.n_sweeps, n_found));
  }
}

void read_tags(const Source& source, StoredHeader& stored) {
  const std::string bytes = source.read(stored.tags, "the tags", most_sweeps);
  const Record list(bytes);
  TickClock clock(source, stored);
  for (std::int64_t k = 0; k < stored.tags.count; ++k) {
    const auto at = static_cast<std::size_t>(k * stored.tags.entry_bytes);
    stored.header.tags.push_back({clock.seconds(list.uint32(at)), list.text(at + 4, 56)});
  }
}

}  // namespace

void read_times(const Source& source, StoredHeader& stored) {
  read_sweeps(source, stored);
  read_tags(source, stored);
}

}  // namespace nwbstim::abf
