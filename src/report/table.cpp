#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/batch.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "formats/csv.hpp"
#include "formats/document.hpp"
#include "model/overloaded.hpp"
#include "protocol/json.hpp"
#include "report/row_filter.hpp"
#include "report/table_rows.hpp"

namespace nwbstim {
namespace {

/// Rows travel from a worker process as bytes: each item is its length, then its memory.
class Wire {
 public:
  static std::string pack(const Table& table) {
    Wire wire;
    wire.put_number(table.errors.size());
    std::ranges::for_each(table.errors, [&](const std::string& error) { wire.put(error); });
    for (const auto& row : table.rows) {
      wire.put_number(row.size());
      for (const auto& [name, value] : row) {
        wire.put(name);
        wire.put_number(value.index());
        std::visit([&](const auto& item) { wire.put(item); }, value);
      }
    }
    return std::move(wire.bytes_);
  }

  static Table unpack(std::string bytes) {
    Wire wire;
    wire.bytes_ = std::move(bytes);
    Table table;
    table.errors.resize(wire.take_number<std::size_t>());
    std::ranges::generate(table.errors, [&] { return wire.take<std::string>(); });
    while (wire.at_ < wire.bytes_.size()) {
      for (auto& [name, value] : table.rows.emplace_back(wire.take_number<std::size_t>())) {
        name = wire.take<std::string>();
        value = wire.take_value(static_cast<FieldKind>(wire.take_number<std::size_t>()));
      }
    }
    return table;
  }

 private:
  void put_number(Number auto number) {
    bytes_.append(reinterpret_cast<const char*>(&number), sizeof number);
  }
  void put(double number) { put_number(number); }
  void put(std::uint64_t count) { put_number(count); }
  template <class Items>
  void put(const Items& items) {
    put_number(items.size());
    bytes_.append(reinterpret_cast<const char*>(items.data()),
                  items.size() * sizeof(typename Items::value_type));
  }
  template <class T>
  T take_number() {
    T number{};
    at_ += bytes_.copy(reinterpret_cast<char*>(&number), sizeof number, at_);
    return number;
  }
  template <class Items>
  Items take() {
    Items items(take_number<std::size_t>(), {});
    at_ += bytes_.copy(reinterpret_cast<char*>(items.data()),
                       items.size() * sizeof(typename Items::value_type), at_);
    return items;
  }
  Value take_value(FieldKind kind) {
    if (kind == FieldKind::number || kind == FieldKind::count) {
      return kind == FieldKind::number ? Value(take_number<double>())
                                       : Value(take_number<std::uint64_t>());
    }
    return kind == FieldKind::text ? Value(take<std::string>())
                                   : Value(take<std::vector<double>>());
  }

  std::string bytes_;
  std::size_t at_ = 0;
};

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) {
    names.push_back(name);
  }
}

/// A column that no type and no row has is a slip of the pen, which would silently match nothing.
void check_columns(const RowFilter& filter, std::vector<std::string> known,
                   const TableOptions& options) {
  for (const auto& type : options.pulses ? std::vector<TypePointer>{} : options.types.types()) {
    for (const auto* list : {&type->fields, &type->alternatives}) {
      std::ranges::for_each(*list, [&](const Field& field) { add_once(known, field.name); });
    }
  }
  for (const auto& column : filter.columns()) {
    if (std::ranges::count(known, column) == 0) {
      throw InputError(fmt::format("--where: \"{}\" is no column (put a text in quotes); {}",
                                   column, suggest(column, known)));
    }
  }
}

std::optional<RowFilter> filter_of(const std::string& where) {
  try {
    return where.empty() ? std::nullopt : std::make_optional<RowFilter>(where);
  } catch (const InputError& error) {
    throw InputError(std::string("--where: ") + error.what());
  }
}

}  // namespace

Table tabulate(const std::vector<std::filesystem::path>& paths, const TableOptions& options) {
  std::optional<RowFilter> filter = filter_of(options.where);
  const std::vector<std::filesystem::path> files = find_nwb_files(paths);
  Table table{leading_columns(options.pulses)};
  std::vector<std::string> seen = table.columns;
  seen.insert(seen.end(), {"path", "description", "time", "session_time"});
  const auto add = [&](Table part) {
    table.errors.insert(table.errors.end(), part.errors.begin(), part.errors.end());
    for (auto& row : part.rows) {
      const bool kept = !filter || (*filter)(row);
      for (const auto& cell : row) {
        add_once(kept ? table.columns : seen, cell.name);
      }
      if (kept) {
        table.rows.push_back(std::move(row));
      }
    }
  };
  const auto give_up_on_file = [&](const std::string& reason) {
    table.errors.push_back(reason);
    ++table.unreadable_files;
  };
  if (options.jobs) {
    run_batch(
        files, {.jobs = *options.jobs},
        [&](const auto& path) { return Wire::pack(rows_of_file(path, options)); },
        [&](const BatchResult& result) {
          result.failure.empty() ? add(Wire::unpack(result.output))
                                 : give_up_on_file(result.failure);
        });
  } else {
    for (const auto& path : files) {
      try {
        add(rows_of_file(path, options));
      } catch (const Error& error) {
        give_up_on_file(error.what());
      }
    }
  }
  // The long texts go last, where they do not push the numbers out of sight.
  std::ranges::stable_partition(table.columns, [](const std::string& name) {
    return name != "path" && name != "description";
  });
  if (filter) {
    std::ranges::for_each(table.columns, [&](const std::string& name) { add_once(seen, name); });
    check_columns(*filter, std::move(seen), options);
  }
  return table;
}

std::string to_csv(const Table& table) {
  const auto cell =
      Overloaded{[](double number) { return format_number(number); },
                 [](std::uint64_t count) { return std::to_string(count); },
                 [](const std::string& text) { return csv_cell(text); },
                 [](const std::vector<double>& array) {
                   // Spreadsheets and CSV readers refuse very long cells.
                   return csv_cell(array.size() <= 1000 ? json_value(array)
                                                        : fmt::format("{} values", array.size()));
                 }};
  std::string csv;
  const auto add_line = [&](const auto& text_of) {
    for (const auto& column : table.columns) {
      csv += text_of(column) + (&column == &table.columns.back() ? "\n" : ",");
    }
  };
  add_line([](const std::string& column) { return csv_cell(column); });
  for (const auto& row : table.rows) {
    add_line([&](const std::string& column) {
      const Value* value = find(row, column);
      return value == nullptr ? "" : std::visit(cell, *value);
    });
  }
  return csv;
}

std::string to_json(const Table& table) {
  std::string json = "[";
  for (const auto& row : table.rows) {
    json += json.size() == 1 ? "\n {" : ",\n {";
    for (const auto& column : table.columns) {
      const Value* value = find(row, column);
      json += quote(column) + ": " + (value == nullptr ? "null" : json_value(*value)) +
              (&column == &table.columns.back() ? "}" : ", ");
    }
  }
  return json + "]\n";
}

}  // namespace nwbstim
