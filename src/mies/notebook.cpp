#include "mies/notebook.hpp"

#include <algorithm>
#include <cmath>

#include "support/decimal.hpp"

namespace nwbstim::mies {
namespace {

/// It follows those of the headstages.
constexpr std::size_t common_layer = n_headstages;

bool is_noted(const std::string& text) { return !text.empty(); }
bool is_noted(double number) { return std::isfinite(number); }
std::optional<double> sweep_in(const std::string& text) { return finite_number(text); }
std::optional<double> sweep_in(double number) {
  return is_noted(number) ? std::optional(number) : std::nullopt;
}

/// `kind` is "textual" or "numerical".
template <class Entries, class Read>
void read_entries(const h5::Object& group, const std::string& kind,
                  std::initializer_list<std::string_view> wanted, Read read, Entries& entries) {
  const auto key_table = group.child(kind + "Keys");
  const auto value_table = group.child(kind + "Values");
  if (!key_table || !value_table) {
    return;
  }
  const std::vector<std::int64_t> shape = value_table->values().shape();
  // The first row of the keys has their names, and the others their units and tolerances.
  std::vector<std::string> keys = key_table->values().texts();
  if (shape.size() != 3 || std::ssize(keys) < shape[1]) {
    throw InputError(value_table->place() + ": does not have a column for each key, and layers");
  }
  keys.resize(static_cast<std::size_t>(shape[1]));
  const auto layers = static_cast<std::size_t>(shape[2]);
  const auto sweep_column =
      static_cast<std::size_t>(std::ranges::find(keys, "SweepNum") - keys.begin());
  const auto values = read(value_table->values());
  for (std::size_t column = 0; column < keys.size() && sweep_column < keys.size(); ++column) {
    if (std::ranges::count(wanted, keys[column]) == 0) {
      continue;
    }
    for (std::size_t row = 0; row < values.size(); row += keys.size() * layers) {
      const auto sweep = sweep_in(values[row + sweep_column * layers]);
      for (std::size_t layer = 0; sweep && layer < layers; ++layer) {
        if (const auto& value = values[row + column * layers + layer]; is_noted(value)) {
          entries[{keys[column], *sweep, layer}] = value;
        }
      }
    }
  }
}

}  // namespace

Notebook::Notebook(const h5::Object& group) {
  read_entries(
      group, "textual", {"Epochs", "Stim Wave Note"},
      [](const h5::Array& array) { return array.texts(); }, texts_);
  read_entries(
      group, "numerical",
      {"Delay onset auto", "Delay onset user", "Distributed DAQ", "Optimized Overlap dDAQ",
       "TP Insert Checkbox"},
      [](const h5::Array& array) { return array.numbers(); }, numbers_);
}

std::vector<Epoch> Notebook::epochs(std::uint64_t sweep, std::size_t headstage) const {
  const auto noted = [&]<class T>(const Entries<T>& entries, const std::string& key) {
    for (const std::size_t layer : {headstage, common_layer}) {
      const auto found = entries.find({key, static_cast<double>(sweep), layer});
      if (found != entries.end()) {
        return std::optional(found->second);
      }
    }
    return std::optional<T>();
  };
  if (const auto entry = noted(texts_, "Epochs")) {
    return parse_epochs(*entry);
  }
  // The set starts after two delays, in milliseconds. The first is the room for the test pulse.
  const auto room = noted(numbers_, "Delay onset auto");
  if (!room) {
    return {};
  }
  std::vector<Epoch> found;
  // With distributed acquisition each headstage waits its turn, which the wave note does not tell.
  if (noted(numbers_, "Distributed DAQ").value_or(0) == 0 &&
      noted(numbers_, "Optimized Overlap dDAQ").value_or(0) == 0) {
    found = parse_wave_note(noted(texts_, "Stim Wave Note").value_or(""),
                            (*room + noted(numbers_, "Delay onset user").value_or(0)) / 1000);
  }
  if (*room > 0 && noted(numbers_, "TP Insert Checkbox").value_or(1) != 0) {
    found.push_back({0, *room / 1000, true, "test pulse"});
  }
  return found;
}

}  // namespace nwbstim::mies
