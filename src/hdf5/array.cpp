#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nwbstim/limits.hpp>

#include "hdf5/deflated_reader.hpp"
#include "hdf5/stored_array.hpp"

namespace nwbstim::h5 {
namespace {

using TypeKind = DataType::Kind;

std::vector<std::int64_t> shape_of(hid_t space) {
  if (H5Sget_simple_extent_type(space) == H5S_NULL) {
    return {0};
  }
  std::array<hsize_t, H5S_MAX_RANK> lengths{};
  const int rank = checked(H5Sget_simple_extent_dims(space, lengths.data(), nullptr));
  return {lengths.begin(), lengths.begin() + rank};
}

DataType describe_type(hid_t id, int depth = 0) {
  DataType described{.bytes = H5Tget_size(id)};
  switch (H5Tget_class(id)) {
    case H5T_INTEGER:
      described.kind =
          H5Tget_sign(id) == H5T_SGN_NONE ? TypeKind::unsigned_integer : TypeKind::signed_integer;
      break;
    case H5T_FLOAT:
      described.kind = TypeKind::real;
      break;
    case H5T_ENUM:  // h5py stores a bool as an enum of FALSE and TRUE
      described.kind = H5Tget_nmembers(id) == 2 && described.bytes == 1 ? TypeKind::boolean
                                                                        : TypeKind::signed_integer;
      break;
    case H5T_STRING:
      described.kind = TypeKind::text;
      described.utf8 = H5Tget_cset(id) == H5T_CSET_UTF8;
      described.variable_length = H5Tis_variable_str(id) > 0;
      break;
    case H5T_REFERENCE:
      described.kind = H5Tequal(id, H5T_STD_REF_DSETREG) > 0 ? TypeKind::region_reference
                                                             : TypeKind::object_reference;
      break;
    case H5T_COMPOUND: {
      described.kind = TypeKind::compound;
      const H5::CompType compound(id);
      for (unsigned i = 0; depth < 4 && i < static_cast<unsigned>(compound.getNmembers()); ++i) {
        described.members.push_back(
            describe_type(compound.getMemberDataType(i).getId(), depth + 1));
        described.members.back().name = compound.getMemberName(i);
      }
      break;
    }
    default:
      break;
  }
  return described;
}

template <class T>
std::vector<T> read_all(Array::Stored& array, hid_t type, std::size_t type_bytes,
                        const std::string& place) {
  const auto size = static_cast<double>(array.size());
  const double bytes = size * static_cast<double>(type_bytes);
  if (size < 0 || bytes > limits::array_values * sizeof(double)) {
    throw InputError(fmt::format("{}: holds {:.0f} bytes, beyond the limit of {} for one field",
                                 place, bytes, limits::array_values * sizeof(double)));
  }
  std::vector<T> values(static_cast<std::size_t>(bytes) / sizeof(T));
  if (values.empty()) {
    return values;
  }
  auto* const buffer = static_cast<void*>(values.data());
  array.require_in_file(place);
  if (!array.dataset) {
    checked(H5Aread(array.id, type, buffer));
    return values;
  }
  const Transfer transfer(static_cast<std::size_t>(size), std::max(type_bytes, array.type().bytes));
  checked(H5Dread(array.id, type, H5S_ALL, H5S_ALL, transfer.id, buffer));
  return values;
}

/// One member of a compound, or the values themselves if `member` is empty.
template <class T>
std::vector<T> read_member(Array::Stored& array, const std::string& member,
                           const H5::DataType& type, const std::string& place) {
  if (member.empty()) {
    return read_all<T>(array, type.getId(), sizeof(T), place);
  }
  const H5::CompType one(sizeof(T));
  one.insertMember(member, 0, type);
  return read_all<T>(array, one.getId(), sizeof(T), place);
}

}  // namespace

Array::Stored::~Stored() {
  const Lock held;
  if (type_id_ >= 0) {
    H5Tclose(type_id_);
  }
  if (!dataset) {
    H5Aclose(id);
  }
}

hid_t Array::Stored::type_id() {
  if (type_id_ < 0) {
    type_id_ = checked(dataset ? H5Dget_type(id) : H5Aget_type(id));
  }
  return type_id_;
}

const DataType& Array::Stored::type() {
  if (!type_) {
    type_ = describe_type(type_id());
  }
  return *type_;
}

const std::vector<std::int64_t>& Array::Stored::shape() {
  if (!shape_) {
    const Scoped<H5Sclose> space(dataset ? H5Dget_space(id) : H5Aget_space(id));
    size_ = checked(H5Sget_simple_extent_npoints(space.id));
    shape_ = shape_of(space.id);
  }
  return *shape_;
}

std::int64_t Array::Stored::size() {
  shape();
  return size_;
}

void Array::Stored::require_in_file(const std::string& place) {
  if (!dataset || is_in_file_) {
    return;
  }
  const Scoped<H5Pclose> storage(H5Dget_create_plist(id));
  const bool is_virtual = H5Pget_layout(storage.id) == H5D_VIRTUAL;
  if (is_virtual || H5Pget_external_count(storage.id) > 0) {
    throw OutOfReach(
        fmt::format("{}: {}, which nwbstim does not follow; copy its values into the file", place,
                    is_virtual ? "is a virtual dataset" : "is stored in other files"));
  }
  is_in_file_ = true;
}

std::vector<AttributeSummary> Object::summarize_attributes(
    std::span<const std::string_view> texts_to_read) const {
  std::vector<AttributeSummary> summaries;
  for (std::string& name : attribute_names()) {
    const bool wants_text = std::ranges::find(texts_to_read, name) != texts_to_read.end();
    summaries.push_back(guarded(
        [&] { return place(); }, "its attributes cannot be read",
        [&] {
          const Scoped<H5Aclose> opened(H5Aopen(handle_->getId(), name.c_str(), H5P_DEFAULT));
          const Scoped<H5Tclose> type(H5Aget_type(opened.id));
          const Scoped<H5Sclose> space(H5Aget_space(opened.id));
          AttributeSummary summary{std::move(name), describe_type(type.id), shape_of(space.id),
                                   H5Sget_simple_extent_type(space.id) == H5S_NULL};
          if (wants_text && summary.type.variable_length && summary.shape.empty()) {
            char* value = nullptr;
            checked(H5Aread(opened.id, type.id, static_cast<void*>(&value)));
            summary.text = value == nullptr ? "" : value;
            H5free_memory(value);
          } else if (wants_text) {
            summary.text = text(summary.name);
          }
          return summary;
        }));
  }
  return summaries;
}

DataType Array::type() const {
  return guarded([&] { return place_; }, "its type cannot be read",
                 [&] { return stored_->type(); });
}

std::vector<std::int64_t> Array::shape() const {
  return guarded([&] { return place_; }, "its shape cannot be read",
                 [&] { return stored_->shape(); });
}

std::int64_t Array::size() const {
  return guarded(
      [&] { return place_; }, "its shape cannot be read",
      [&] {
        if (stored_->size() == 0) {
          stored_->require_in_file(place_);  // a virtual dataset without its sources may look empty
        }
        return stored_->size();
      });
}

std::vector<std::string> Array::texts() const {
  return guarded(
      [&] { return place_; }, "cannot be read as text",
      [&] {
        const DataType& stored = stored_->type();
        if (stored.kind != TypeKind::text) {
          throw InputError(place_ + ": is not text");
        }
        std::vector<std::string> values;
        if (stored.variable_length) {
          for (char* text : read_all<char*>(*stored_, stored_->type_id(), sizeof(char*), place_)) {
            values.emplace_back(text == nullptr ? "" : text);
            H5free_memory(text);
          }
          return values;
        }
        const auto bytes = read_all<char>(*stored_, stored_->type_id(), stored.bytes, place_);
        const bool space_padded = H5Tget_strpad(stored_->type_id()) == H5T_STR_SPACEPAD;
        for (std::size_t at = 0, width = stored.bytes; at < bytes.size(); at += width) {
          std::string_view text(bytes.data() + at, width);
          text = text.substr(0, text.find('\0'));
          values.emplace_back(space_padded ? text.substr(0, text.find_last_not_of(' ') + 1) : text);
        }
        return values;
      });
}

std::vector<double> Array::numbers(const std::string& member) const {
  return guarded(
      [&] { return place_; }, "cannot be read as numbers",
      [&] { return read_member<double>(*stored_, member, H5::PredType::NATIVE_DOUBLE, place_); });
}

std::vector<std::uint64_t> Array::counts() const {
  return guarded([&] { return place_; }, "cannot be read as numbers",
                 [&] {
                   return read_member<std::uint64_t>(*stored_, {}, H5::PredType::NATIVE_UINT64,
                                                     place_);
                 });
}

std::vector<Address> Array::references(const std::string& member) const {
  static_assert(sizeof(hobj_ref_t) == sizeof(Address));
  return guarded(
      [&] { return place_; }, "cannot be read as references",
      [&] { return read_member<Address>(*stored_, member, H5::PredType::STD_REF_OBJ, place_); });
}

std::optional<std::string> Array::text() const {
  return type().kind == TypeKind::text && size() == 1 ? std::optional(std::move(texts().front()))
                                                      : std::nullopt;
}

std::optional<double> Array::number() const {
  return type().is_numeric() && size() == 1 ? std::optional(numbers().front()) : std::nullopt;
}

std::optional<TextForm> Array::text_form() const {
  const DataType stored = type();
  if (stored.kind != TypeKind::text || size() != 1) {
    return std::nullopt;
  }
  return TextForm{.variable_length = stored.variable_length,
                  .utf8 = stored.utf8,
                  .padding = guarded([&] { return place_; }, "its type cannot be read",
                                     [&] { return checked(H5Tget_strpad(stored_->type_id())); }),
                  .spare_bytes = stored.variable_length ? 0 : stored.bytes - texts().front().size(),
                  .is_array = !shape().empty()};
}

void Array::read(std::int64_t first, std::span<double> out, std::int64_t column) const {
  if (out.empty()) {
    return;
  }
  const auto place = [&] { return place_; };
  if (first == 0 && shape() == std::vector{static_cast<std::int64_t>(out.size())} &&
      read_deflated(stored_->id,
                    guarded(place, "its type cannot be read", [&] { return stored_->type_id(); }),
                    out)) {
    return;
  }
  guarded(place, "its values cannot be read", [&] {
    const auto& dataset = dynamic_cast<const H5::DataSet&>(*stored_->dataset);
    stored_->require_in_file(place_);
    const H5::DataSpace stored = dataset.getSpace();
    const hsize_t n = out.size();
    if (const auto rank = static_cast<std::size_t>(stored.getSimpleExtentNdims()); rank > 0) {
      std::vector<hsize_t> start(rank, 0);
      std::vector<hsize_t> count(rank, 1);
      start[0] = static_cast<hsize_t>(first);
      count[0] = n;
      if (rank > 1) {
        start[1] = static_cast<hsize_t>(column);
      }
      stored.selectHyperslab(H5S_SELECT_SET, count.data(), start.data());
    }
    const Transfer transfer(out.size(), sizeof(double));
    checked(H5Dread(stored_->id, H5T_NATIVE_DOUBLE, H5::DataSpace(1, &n).getId(), stored.getId(),
                    transfer.id, out.data()));
  });
}

}  // namespace nwbstim::h5
