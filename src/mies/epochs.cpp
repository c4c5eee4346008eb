#include "mies/epochs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nwbstim/text.hpp>

#include "support/decimal.hpp"
#include "support/strings.hpp"

namespace nwbstim::mies {
namespace {

std::vector<std::string_view> split_at(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find_first_of(separators, at), text.size());
    parts.push_back(trim(text.substr(at, end - at)));
    at = end + 1;
  }
  return parts;
}

/// A list such as "Epoch = 0;Type = Ramp;". An item may be a bare word.
class TagList {
 public:
  explicit TagList(std::string_view list) {
    for (const std::string_view item : split_at(list, ";")) {
      const std::size_t sign = std::min(item.find('='), item.size());
      values_.emplace(trim(item.substr(0, sign)),
                      trim(item.substr(std::min(sign + 1, item.size()))));
    }
  }

  [[nodiscard]] bool has(std::string_view key) const { return values_.contains(key); }
  [[nodiscard]] std::string_view operator[](std::string_view key) const {
    return has(key) ? values_.at(key) : "";
  }

 private:
  std::map<std::string_view, std::string_view> values_;
};

/// "E0" is the short name that MIES itself gives the first epoch.
std::string epoch_name(std::string_view type, std::string_view number) {
  return valid_utf8(fmt::format("{} E{}", type.empty() ? "epoch" : lower_case(type), number));
}

}  // namespace

std::optional<Epoch> tagged_epoch(double begin, double end, std::string_view tags, double level) {
  // Epochs form a tree. The whole test pulse is at level 0, and the epochs of a set at level 1.
  // In older files, `Type` holds what `EpochType` does in newer ones.
  const TagList tag(tags);
  if (level == 0 && (tag["Type"] == "Inserted Testpulse" || tag.has("Inserted TP"))) {
    return Epoch{begin, end, true, "test pulse"};
  }
  if (level == 1 && finite_number(tag["Epoch"])) {
    return Epoch{begin, end, false,
                 epoch_name(tag.has("EpochType") ? tag["EpochType"] : tag["Type"], tag["Epoch"])};
  }
  return std::nullopt;
}

std::vector<Epoch> parse_epochs(std::string_view entry) {
  std::vector<Epoch> epochs;
  for (const std::string_view row : split_at(entry, ":")) {
    const std::vector<std::string_view> cells = split_at(row, ",");
    if (cells.size() >= 4 && finite_number(cells[0]) && finite_number(cells[1]) &&
        finite_number(cells[3])) {
      if (auto epoch = tagged_epoch(*finite_number(cells[0]), *finite_number(cells[1]), cells[2],
                                    *finite_number(cells[3]))) {
        epochs.push_back(std::move(*epoch));
      }
    }
  }
  return epochs;
}

std::vector<Epoch> parse_wave_note(std::string_view note, double onset) {
  std::vector<Epoch> epochs;
  double time = onset;
  bool is_flipped = false;
  for (const std::string_view line : split_at(note, "\r\n")) {
    const TagList tag(line);
    is_flipped = is_flipped || (tag.has("Stimset") && tag["Flip"] == "1");
    if (!finite_number(tag["Epoch"])) {
      continue;
    }
    const auto milliseconds = finite_number(tag["Duration"]);
    if (!milliseconds) {
      return {};  // the epochs after it cannot be placed
    }
    epochs.push_back(
        {time, time + *milliseconds / 1000, false, epoch_name(tag["Type"], tag["Epoch"])});
    time = epochs.back().end;
  }
  if (is_flipped) {
    for (Epoch& epoch : epochs) {
      epoch = {onset + time - epoch.end, onset + time - epoch.begin, false, epoch.name};
    }
  }
  return epochs;
}

std::map<h5::Address, std::vector<Epoch>> read_epoch_table(const h5::Object& root) {
  const auto table = root.child("intervals/epochs");
  const auto has_column = [&](const char* name) { return table->child(name).has_value(); };
  if (!table || !std::ranges::all_of(std::array{"start_time", "stop_time", "treelevel", "tags",
                                                "tags_index", "timeseries", "timeseries_index"},
                                     has_column)) {
    return {};
  }
  const auto column = [&](const char* name) { return table->child(name)->values(); };
  const std::vector<double> starts = column("start_time").numbers();
  const std::vector<double> stops = column("stop_time").numbers();
  const std::vector<double> levels = column("treelevel").numbers();
  const std::vector<std::string> tags = column("tags").texts();
  const std::vector<std::uint64_t> tag_ends = column("tags_index").counts();
  const std::vector<h5::Address> series = column("timeseries").references("timeseries");
  const std::vector<std::uint64_t> series_ends = column("timeseries_index").counts();
  const auto divides = [&](const std::vector<std::uint64_t>& ends, std::size_t n_values) {
    return ends.size() == starts.size() && std::ranges::is_sorted(ends) &&
           (ends.empty() || ends.back() <= n_values);
  };
  if (stops.size() != starts.size() || levels.size() != starts.size() ||
      !divides(tag_ends, tags.size()) || !divides(series_ends, series.size())) {
    throw InputError(table->place() + ": its columns do not have the same rows");
  }
  std::map<h5::Address, std::vector<Epoch>> epochs;
  for (std::size_t row = 0; row < starts.size(); ++row) {
    const std::size_t first_tag = row == 0 ? 0 : tag_ends[row - 1];
    const auto epoch = tagged_epoch(
        starts[row], stops[row],
        joined(std::span(tags).subspan(first_tag, tag_ends[row] - first_tag), ";"), levels[row]);
    for (std::size_t k = row == 0 ? 0 : series_ends[row - 1]; epoch && k < series_ends[row]; ++k) {
      epochs[series[k]].push_back(*epoch);
    }
  }
  return epochs;
}

}  // namespace nwbstim::mies
