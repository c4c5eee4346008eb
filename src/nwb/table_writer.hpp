#pragma once

#include "nwb/typed_objects.hpp"
#include "spec/catalog.hpp"

namespace nwbstim {

/// Writes NWB's dynamic tables, as the version of NWB that the file caches defines them.
class TableWriter {
 public:
  struct Column {
    std::string name;
    std::string description;
    h5::Data values;
    /// Whether the schema wants a list in each row. Each list has one of the values, unless
    /// `list_ends` says where each ends.
    bool is_ragged = false;
    bool refers_to_samples = false;  ///< whether the values are `Data::stretches`
    std::string nwb_type = "VectorData";
    std::optional<h5::Address> table{};  ///< whose rows the values of a DynamicTableRegion are
    std::vector<double> list_ends{};
  };

  explicit TableWriter(const h5::Object& root);

  /// Where the specification fixes a description, that is written in place of the given one.
  h5::Object write(const h5::Object& parent, const std::string& name, const std::string& nwb_type,
                   const std::string& description, std::size_t n_rows,
                   const std::vector<Column>& columns) const;

 private:
  h5::Object set_type(h5::Object object, const std::string& nwb_type) const;

  TypeWriter types_;
  spec::Catalog core_;
};

}  // namespace nwbstim
