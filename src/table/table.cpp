// Runs over the files, and joins what each gives into one table.
#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/batch.hpp>
#include <nwbstim/text.hpp>

#include "table/component_rows.hpp"
#include "table/family_rows.hpp"
#include "table/table_bytes.hpp"

namespace nwbstim {
namespace {

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) {
    names.push_back(name);
  }
}

template <class T>
void move_to_end(std::vector<T>& from, std::vector<T>& to) {
  std::ranges::move(from, std::back_inserter(to));
}

std::vector<std::string> first_columns(const TableOptions& options) {
  return options.families ? family_columns() : leading_columns(options.pulses);
}

/// A column that no type and no row has is a slip of the pen, which would silently match nothing.
void check_columns(const RowFilter& filter, const std::set<std::string>& seen,
                   const TableOptions& options) {
  std::vector<std::string> known = first_columns(options);
  const auto add = [&](const std::string& name) { add_once(known, name); };
  if (!options.families) {
    std::ranges::for_each(further_columns(options.pulses, options.types), add);
  }
  std::ranges::for_each(seen, add);
  for (const std::string& column : filter.columns()) {
    if (std::ranges::count(known, column) > 0) {
      continue;
    }
    throw InputError(
        std::ranges::count(known, "max_" + column) > 0
            ? fmt::format(
                  "`where`: a family has a range in place of \"{0}\"; write min_{0} or max_{0}",
                  column)
            : fmt::format("`where`: \"{}\" is no column (put a text in quotes); {}", column,
                          suggest(column, known)));
  }
}

std::optional<RowFilter> filter_of(const TableOptions& options) {
  if (options.pulses && options.families) {
    throw InputError("give `pulses` or `families`, not both");
  }
  std::optional<RowFilter> filter;
  try {
    if (!options.where.empty()) {
      filter.emplace(options.where);
    }
  } catch (const InputError& error) {
    throw InputError(std::string("`where`: ") + error.what());
  }
  // The columns of components are known only at the end, because a file may bring types of its own.
  if (filter && (options.pulses || options.families)) {
    check_columns(*filter, {}, options);
  }
  return filter;
}

/// The table so far.
class TableJoiner {
 public:
  explicit TableJoiner(const TableOptions& options)
      : options_(options), filter_(filter_of(options)), table_{first_columns(options)} {}

  [[nodiscard]] const std::optional<RowFilter>& filter() const { return filter_; }

  void add(FileTable file) {
    Table& part = file.table;
    evidence_.merge(std::move(file.evidence));
    table_.unreadable_files += part.unreadable_files;
    if (!table_.first_failure) {
      table_.first_failure = part.first_failure;
    }
    table_.passed_over += part.passed_over;
    for (const Parameters& row : part.rows) {
      for (const Parameter& cell : row) {
        add_once(table_.columns, cell.name);
      }
    }
    // The long texts go last, where they do not push the numbers out of sight.
    std::ranges::stable_partition(table_.columns, [](const std::string& name) {
      return name != "path" && name != "description";
    });
    if (options_.take_part) {
      part.columns = table_.columns;
      options_.take_part(part);
    } else {
      move_to_end(part.rows, table_.rows);
      move_to_end(part.errors, table_.errors);
      move_to_end(part.notes, table_.notes);
    }
  }

  Table finish() && {
    if (filter_) {
      check_columns(*filter_, evidence_.columns, options_);
      for (const std::string& note : filter_->notes(evidence_, options_.types)) {
        table_.where_notes.push_back("`where`: " + note);
      }
    }
    return std::move(table_);
  }

 private:
  const TableOptions& options_;
  std::optional<RowFilter> filter_;
  Table table_;
  FilterEvidence evidence_;
};

FileTable unreadable_file(const std::string& reason, const std::exception_ptr& thrown = nullptr) {
  return {{.errors = {reason}, .unreadable_files = 1, .first_failure = thrown}};
}

FileTable table_or_failure(const std::filesystem::path& path, const TableOptions& options,
                           const std::optional<RowFilter>& filter) {
  try {
    return table_of_file(path, options, filter);
  } catch (const Error& error) {
    return unreadable_file(error.what(), std::current_exception());
  }
}

}  // namespace

void check_options(const TableOptions& options) { filter_of(options); }

Table tabulate(const std::vector<std::filesystem::path>& paths, const TableOptions& options) {
  TableJoiner joiner(options);
  const std::vector<std::filesystem::path> files = find_nwb_files(paths);
  std::size_t done = 0;
  const auto add = [&](FileTable part) {
    joiner.add(std::move(part));
    if (options.progress) {
      options.progress(++done, files.size());
    }
  };
  if (options.jobs) {
    run_batch(
        files, {.jobs = *options.jobs, .computes = options.infer || options.families},
        [&](const auto& path) { return pack_table(table_of_file(path, options, joiner.filter())); },
        [&](const BatchResult& result) {
          add(result.failure.empty() ? unpack_table(result.output)
                                     : unreadable_file(result.failure));
        });
  } else {
    for (const auto& path : files) {
      add(table_or_failure(path, options, joiner.filter()));
    }
  }
  return std::move(joiner).finish();
}

Table tabulate(const std::string& file, const std::vector<SeriesReport>& series,
               const TableOptions& options) {
  TableJoiner joiner(options);
  joiner.add(table_of_series(file, series, {}, options, joiner.filter()));
  return std::move(joiner).finish();
}

}  // namespace nwbstim
