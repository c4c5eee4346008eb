#pragma once

#include <compare>
#include <cstdint>
#include <optional>

/// One series may hold several sweeps, one after the other, and several signals side by side.
namespace nwbstim {

/// Consecutive samples of a series.
struct SampleRange {
  std::int64_t first = 0;
  std::int64_t count = 0;

  [[nodiscard]] std::int64_t end() const { return first + count; }
  /// Whether it has samples, and a series of this length has all of them.
  [[nodiscard]] bool is_within(std::int64_t n_samples) const {
    return first >= 0 && count > 0 && end() <= n_samples;
  }
  auto operator<=>(const SampleRange&) const = default;
};

/// The size of a series' data.
struct DataShape {
  std::int64_t n_samples = 0;
  std::int64_t n_columns = 1;
};

/// The samples of one sweep. Without a range and a column it is the whole series.
struct SeriesPart {
  std::optional<std::int64_t> column{};
  std::optional<SampleRange> range{};

  /// Whether it is one signal, and data of this shape has all of its samples.
  [[nodiscard]] bool is_within(const DataShape& shape) const {
    return (column ? *column >= 0 && *column < shape.n_columns : shape.n_columns == 1) &&
           (!range || range->is_within(shape.n_samples));
  }
  [[nodiscard]] bool overlaps(const SeriesPart& other) const {
    return column == other.column &&
           (!range || !other.range ||
            (range->first < other.range->end() && other.range->first < range->end()));
  }
  auto operator<=>(const SeriesPart&) const = default;
};

}  // namespace nwbstim
