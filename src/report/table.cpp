#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/batch.hpp>
#include <nwbstim/text.hpp>

#include "report/row_filter.hpp"
#include "report/table_bytes.hpp"
#include "report/table_rows.hpp"

namespace nwbstim {
namespace {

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
  seen.insert(seen.end(),
              {"path", "description", "time", "session_time", "role", "first_sample", "column"});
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
        [&](const auto& path) { return pack_table(rows_of_file(path, options)); },
        [&](const BatchResult& result) {
          result.failure.empty() ? add(unpack_table(result.output))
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

}  // namespace nwbstim
