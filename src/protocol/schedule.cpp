#include "protocol/schedule.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nwbstim/limits.hpp>

#include "render/philox.hpp"

namespace nwbstim {
namespace {

/// The first range in the document, or null.
const DocumentNode* find_range(const DocumentNode& node) {
  if (node.kind == DocumentNode::Kind::map && entry_of(node, "first") != nullptr &&
      entry_of(node, "last") != nullptr) {
    return &node;
  }
  for (const DocumentNode& item : node.items) {
    if (const DocumentNode* range = item.items.empty() ? nullptr : find_range(item)) {
      return range;
    }
  }
  return nullptr;
}

std::size_t read_count(const DocumentNode& node, const std::string& key, ValueReader& values) {
  const double count = values.number(node, "", key);
  if (!(count > 0)) {
    values.fail(node, fmt::format("{} is {}, but must be above 0", key, count));
  }
  if (count != std::floor(count) || count > limits::sweeps) {
    values.fail(
        node, fmt::format("{} is {}, but must be a whole number within the limit of {} in all", key,
                          count, limits::sweeps));
  }
  return static_cast<std::size_t>(count);
}

/// The shuffle of Fisher and Yates, with the words of the Philox stream. Unlike `std::shuffle`, it
/// gives the same order with every compiler.
void shuffle_sweeps(std::vector<std::size_t>& order, std::uint64_t seed) {
  for (std::size_t k = 0; k + 1 < order.size(); ++k) {
    const std::uint64_t word = philox::block(seed, k / 4).at(k % 4);
    std::swap(order[k], order[k + ((word * (order.size() - k)) >> 32U)]);
  }
}

}  // namespace

Schedule read_schedule(const DocumentNode& document, ValueReader& values, std::size_t earlier,
                       std::size_t channels) {
  Schedule schedule;
  const DocumentNode* sweeps = entry_of(document, "sweeps");
  if (sweeps != nullptr) {
    schedule.family_size = read_count(*sweeps, "sweeps", values);
  } else if (const DocumentNode* range = find_range(document)) {
    schedule.family_size = values.range_length(*range, range->key);
  }
  const DocumentNode* repeats = entry_of(document, "repeats");
  const std::size_t total =
      schedule.family_size * (repeats != nullptr ? read_count(*repeats, "repeats", values) : 1);
  if (total * channels + earlier > limits::sweeps) {
    values.fail(
        repeats != nullptr  ? *repeats
        : sweeps != nullptr ? *sweeps
                            : document,
        fmt::format("this makes {} sweeps, but they must stay within the limit of {} in all",
                    total * channels + earlier, limits::sweeps));
  }
  for (std::size_t k = 0; k < total; ++k) {
    schedule.order.push_back(k % schedule.family_size);
  }
  if (const DocumentNode* seed = entry_of(document, "shuffle")) {
    if (seed->text.empty() || seed->text.find_first_not_of("0123456789") != std::string::npos) {
      values.fail(*seed, fmt::format("shuffle is \"{}\", but must be a seed, which is a whole "
                                     "number, as in \"shuffle: 1\"",
                                     seed->text));
    }
    shuffle_sweeps(schedule.order,
                   std::get<std::uint64_t>(values.read(*seed, FieldKind::count, "shuffle", {})));
  }
  return schedule;
}

}  // namespace nwbstim
