#include <algorithm>
#include <map>

#include "hdf5/guard.hpp"

namespace nwbstim::h5 {
namespace {

/// Of values whose types stay open for good.
template <class T>
Data::Buffer buffer_of(const H5::DataType& stored, const H5::DataType& in_memory,
                       std::span<const T> values, bool scalar) {
  const auto bytes = std::as_bytes(values);
  return {stored.getId(),
          in_memory.getId(),
          scalar ? std::nullopt : std::optional<hsize_t>(values.size()),
          {bytes.begin(), bytes.end()}};
}

Data data_of(Data::Buffer buffer) {
  return {std::make_shared<const Data::Buffer>(std::move(buffer))};
}

/// The same with a type that was made for these values, and closes with them.
template <class T>
Data::Buffer buffer_of(const H5::DataType& type, std::span<const T> values, bool scalar) {
  const auto own = share<H5::DataType>(type);
  Data::Buffer buffer = buffer_of(*own, *own, values, scalar);
  buffer.own_type = own;
  return buffer;
}

H5::StrType text_type(std::size_t bytes, const TextForm& form) {
  const H5::StrType type(H5::PredType::C_S1, bytes);
  type.setCset(form.utf8 ? H5T_CSET_UTF8 : H5T_CSET_ASCII);
  type.setStrpad(static_cast<H5T_str_t>(form.padding));
  return type;
}

Data make_fixed_texts(std::vector<std::string> values, const TextForm& form) {
  std::size_t width = 1;
  for (const std::string& value : values) {
    width = std::max(width, value.size() + form.spare_bytes);
  }
  std::vector<std::byte> bytes;
  for (std::string& value : values) {
    value.resize(width, form.padding == H5T_STR_SPACEPAD ? ' ' : '\0');
    std::ranges::copy(std::as_bytes(std::span(value)), std::back_inserter(bytes));
  }
  Data::Buffer buffer = buffer_of<std::byte>(text_type(width, form), bytes, true);
  buffer.length = form.is_array ? std::optional<hsize_t>(values.size()) : std::nullopt;
  return data_of(std::move(buffer));
}

/// Each is made once, and never closed: HDF5 may have shut down before a static object goes.
const H5::StrType& variable_text_type(const TextForm& form) {
  static auto& types = *new std::map<std::pair<bool, int>, H5::StrType>;
  const std::pair key(form.utf8, form.padding);
  return types.contains(key) ? types.at(key)
                             : types.emplace(key, text_type(H5T_VARIABLE, form)).first->second;
}

Data make_texts(std::vector<std::string> values, const TextForm& form) {
  const Lock held;
  if (!form.variable_length) {
    return make_fixed_texts(std::move(values), form);
  }
  const H5::StrType& type = variable_text_type(form);
  std::vector<const char*> pointers;
  std::ranges::transform(values, std::back_inserter(pointers), &std::string::c_str);
  Data::Buffer buffer = buffer_of<const char*>(type, type, pointers, !form.is_array);
  buffer.texts = std::move(values);  // moving a vector moves no string
  return data_of(std::move(buffer));
}

const H5::PredType& stored_type(std::string_view dtype) {
  using P = H5::PredType;
  static const std::map<std::string_view, const P*> integers{
      {"int8", &P::STD_I8LE},   {"int16", &P::STD_I16LE}, {"short", &P::STD_I16LE},
      {"int32", &P::STD_I32LE}, {"int", &P::STD_I64LE},   {"int64", &P::STD_I64LE},
      {"long", &P::STD_I64LE},  {"uint32", &P::STD_U32LE}};
  const auto found = integers.find(dtype);
  return found != integers.end()     ? *found->second
         : dtype.starts_with("uint") ? P::STD_U64LE
                                     : P::IEEE_F64LE;
}

Data make_numbers(std::span<const double> values, std::string_view dtype, bool scalar) {
  const Lock held;
  if (dtype != "bool") {
    return data_of(buffer_of(stored_type(dtype), H5::PredType::NATIVE_DOUBLE, values, scalar));
  }
  const H5::EnumType type{H5::IntType(H5::PredType::NATIVE_INT8)};
  for (std::int8_t value = 0; value < 2; ++value) {
    type.insert(value == 0 ? "FALSE" : "TRUE", &value);
  }
  const std::vector<std::int8_t> flags(values.begin(), values.end());
  return data_of(buffer_of<std::int8_t>(type, flags, scalar));
}

Data make_references(std::span<const Address> targets, bool scalar) {
  const Lock held;
  return data_of(buffer_of(H5::PredType::STD_REF_OBJ, H5::PredType::STD_REF_OBJ, targets, scalar));
}

}  // namespace

Data Data::text(std::string value, const TextForm& form) {
  return make_texts({std::move(value)}, form);
}
Data Data::texts(std::vector<std::string> values, TextForm form) {
  form.is_array = true;
  return make_texts(std::move(values), form);
}
Data Data::date(std::string value) { return text(std::move(value), {.utf8 = false}); }
Data Data::number(double value, std::string_view dtype) {
  return make_numbers({&value, 1}, dtype, true);
}
Data Data::numbers(std::span<const double> values, std::string_view dtype) {
  return make_numbers(values, dtype, false);
}
Data Data::reference(Address target) { return make_references({&target, 1}, true); }
Data Data::references(std::span<const Address> targets) { return make_references(targets, false); }

Data Data::count(std::uint64_t value) {
  const Lock held;
  return data_of(buffer_of<std::uint64_t>(H5::PredType::STD_U64LE, H5::PredType::NATIVE_UINT64,
                                          {&value, 1}, true));
}

Data Data::stretches(std::span<const Stretch> rows) {
  const Lock held;
  const H5::CompType type(sizeof(Stretch));
  type.insertMember("idx_start", offsetof(Stretch, idx_start), H5::PredType::NATIVE_INT32);
  type.insertMember("count", offsetof(Stretch, count), H5::PredType::NATIVE_INT32);
  type.insertMember("timeseries", offsetof(Stretch, timeseries), H5::PredType::STD_REF_OBJ);
  return data_of(buffer_of(type, rows, false));
}

}  // namespace nwbstim::h5
