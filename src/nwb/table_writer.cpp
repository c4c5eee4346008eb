#include "nwb/table_writer.hpp"

#include <algorithm>
#include <numeric>

#include "model/embedded.hpp"
#include "nwb/spec_cache.hpp"

namespace nwbstim {
namespace {

const std::string sample_reference_type = "TimeSeriesReferenceVectorData";

h5::Data counting(double from, std::size_t count, std::string_view dtype) {
  std::vector<double> numbers(count);
  std::iota(numbers.begin(), numbers.end(), from);
  return h5::Data::numbers(numbers, dtype);
}

std::vector<Schema> cached_core(const h5::Object& root) {
  const auto is_core = [](const Schema& schema) { return is_core_namespace(schema.name); };
  std::vector<Schema> cached = read_cached_schemas(root, is_core);
  std::erase_if(cached, std::not_fn(is_core));
  return cached;
}

const spec::Declaration* declared_in(const std::vector<spec::Declaration>& list,
                                     const std::string& name) {
  const auto found = std::ranges::find(list, name, &spec::Declaration::name);
  return found == list.end() ? nullptr : &*found;
}

/// Its own or an inherited one; null if it has none of that name.
const spec::Declaration* attribute_of(const spec::Type* type, const std::string& name) {
  if (type == nullptr) {
    return nullptr;
  }
  const spec::Declaration* own = declared_in(type->declaration->attributes, name);
  return own != nullptr ? own : attribute_of(type->parent, name);
}

/// The text that the specification fixes for an attribute, or else ours.
h5::Data fixed_or(const spec::Declaration* attribute, const std::string& text) {
  const bool is_fixed = attribute && attribute->value && attribute->value->texts.size() == 1;
  return h5::Data::text(is_fixed ? attribute->value->texts.front() : text);
}

}  // namespace

TableWriter::TableWriter(const h5::Object& root)
    : types_(root), core_(cached_core(root), embedded::core_schemas()) {}

h5::Object TableWriter::set_type(h5::Object object, const std::string& nwb_type) const {
  const spec::Type* type = core_.find(nwb_type, "core");
  if (type == nullptr) {
    throw CheckError(object.place() + ": the NWB core that the file caches has no " + nwb_type);
  }
  return types_.set_type(std::move(object), type->declaration->space, nwb_type);
}

h5::Object TableWriter::write(const h5::Object& parent, const std::string& name,
                              const std::string& nwb_type, const std::string& description,
                              std::size_t n_rows, const std::vector<Column>& columns) const {
  h5::Object table = set_type(parent.create_group(name), nwb_type);
  const spec::Type* type = core_.find(nwb_type, "core");
  table.set_attribute("description", fixed_or(attribute_of(type, "description"), description));
  std::vector<std::string> names;
  std::ranges::transform(columns, std::back_inserter(names), &Column::name);
  // PyNWB takes an attribute for ASCII only if its length is fixed.
  const spec::Declaration* colnames = attribute_of(type, "colnames");
  const bool wants_ascii =
      colnames && colnames->dtype && colnames->dtype->kind == spec::Dtype::Kind::ascii;
  table.set_attribute(
      "colnames",
      h5::Data::texts(std::move(names),
                      {.variable_length = !wants_ascii, .utf8 = !wants_ascii, .spare_bytes = 1}));
  set_type(table.create_dataset("id", counting(0, n_rows, "int64")), "ElementIdentifiers");
  for (const Column& column : columns) {
    const bool has_own_type = column.refers_to_samples && core_.find(sample_reference_type, "core");
    const h5::Object values = set_type(table.create_dataset(column.name, column.values),
                                       has_own_type ? sample_reference_type : column.nwb_type);
    if (column.table) {
      values.set_attribute("table", h5::Data::reference(*column.table));
    }
    const spec::Declaration* declared = declared_in(type->declaration->members, column.name);
    values.set_attribute(
        "description",
        fixed_or(declared ? declared_in(declared->attributes, "description") : nullptr,
                 column.description));
    if (column.is_ragged) {
      const h5::Object index =
          set_type(table.create_dataset(column.name + "_index",
                                        column.list_ends.empty()
                                            ? counting(1, n_rows, "uint32")
                                            : h5::Data::numbers(column.list_ends, "uint32")),
                   "VectorIndex");
      index.set_attribute("target", h5::Data::reference(values.address()));
      if (attribute_of(core_.find("VectorIndex", "core"), "description") != nullptr) {
        index.set_attribute("description",
                            h5::Data::text("Where each row of " + column.name + " ends."));
      }
    }
  }
  return table;
}

}  // namespace nwbstim
