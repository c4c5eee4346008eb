// Numbers, texts, parameters, enumerations, components and stimuli.
#include "conversions.hpp"

#include <algorithm>
#include <array>

#include "bindings.hpp"
#include "compare/verdict_names.hpp"

namespace nwbstim::python {
namespace {

nb::object owned(PyObject* result) {
  if (result == nullptr) {
    throw nb::python_error();
  }
  return nb::steal(result);
}

template <class Enum>
Enum enumerator(nb::handle object, std::span<const char* const> names) {
  const auto found = std::ranges::find(names, from_python<std::string>(object));
  if (found == names.end()) {
    throw nb::cast_error();
  }
  return static_cast<Enum>(found - names.begin());
}

constexpr std::array field_kinds{"number", "count", "text", "array"};
constexpr std::array interpolations{"hold", "linear"};
constexpr std::array origins{"protocol", "inferred"};
constexpr std::array series_kinds{"unspecified", "current_clamp", "voltage_clamp", "optogenetic",
                                  "time_series"};
constexpr std::array severities{"warning", "error"};
constexpr std::array statuses{"valid", "invalid", "unreadable"};

}  // namespace

#define NWBSTIM_NAMED(Enum, names)                               \
  template <>                                                    \
  nb::object to_python(const Enum& value) {                      \
    return nb::str((names).at(static_cast<std::size_t>(value))); \
  }                                                              \
  template <>                                                    \
  Enum from_python(nb::handle object) {                          \
    return enumerator<Enum>(object, names);                      \
  }

NWBSTIM_NAMED(FieldKind, field_kinds)
NWBSTIM_NAMED(Interpolation, interpolations)
NWBSTIM_NAMED(Origin, origins)
NWBSTIM_NAMED(SeriesKind, series_kinds)
NWBSTIM_NAMED(Severity, severities)
NWBSTIM_NAMED(ValidationReport::Status, statuses)
NWBSTIM_NAMED(Verdict, verdict_names)

Array to_array(std::vector<double> values) {
  auto kept = std::make_unique<std::vector<double>>(std::move(values));
  const nb::capsule owner(
      kept.get(), [](void* vector) noexcept { delete static_cast<std::vector<double>*>(vector); });
  std::vector<double>& data = *kept.release();
  return {data.data(), {data.size()}, owner};
}

// Names in a file need not be UTF-8. As with Python's own paths, such bytes survive a round trip.
template <>
nb::object to_python(const std::string& value) {
  return owned(PyUnicode_DecodeUTF8(value.data(), std::ssize(value), "surrogateescape"));
}

template <>
std::string from_python(nb::handle object) {
  const auto bytes = nb::borrow<nb::bytes>(
      owned(PyUnicode_AsEncodedString(object.ptr(), "utf-8", "surrogateescape")));
  return {bytes.c_str(), bytes.size()};
}

template <>
nb::object to_python(const Seconds& value) {
  return nb::float_(value.value);
}

template <>
Seconds from_python(nb::handle object) {
  return nb::cast<double>(object);
}

template <>
nb::object to_python(const Hertz& value) {
  return nb::float_(value.value);
}

template <>
Hertz from_python(nb::handle object) {
  return nb::cast<double>(object);
}

template <>
nb::object to_python(const Value& value) {
  return std::visit(
      []<class T>(const T& item) {
        if constexpr (std::same_as<T, std::vector<double>>) {
          nb::object array = nb::cast(to_array(item));
          array.attr("flags").attr("writeable") = false;  // as its component is
          return array;
        } else {
          return nb::cast(item);
        }
      },
      value);
}

template <>
Value from_python(nb::handle object) {
  if (nb::isinstance<nb::str>(object)) {
    return from_python<std::string>(object);
  }
  if (std::uint64_t count = 0; nb::isinstance<nb::int_>(object) && nb::try_cast(object, count)) {
    return count;
  }
  if (nb::isinstance<nb::int_>(object) || nb::isinstance<nb::float_>(object)) {
    return nb::cast<double>(object);
  }
  const auto array = nb::cast<ArrayIn>(object);
  return std::vector(array.data(), array.data() + array.size());
}

template <>
nb::object to_python(const Parameters& value) {
  nb::dict entries;
  for (const auto& parameter : value) {
    entries[to_python(parameter.name)] = to_python(parameter.value);
  }
  return entries;
}

template <>
Parameters from_python(nb::handle object) {
  Parameters parameters;
  for (const auto [name, value] : nb::cast<nb::dict>(object)) {
    parameters.push_back({from_python<std::string>(name), from_python<Value>(value)});
  }
  return parameters;
}

template <>
WrittenParameter from_python(nb::handle object) {
  const nb::object text = object[1];
  WrittenParameter written{from_python<std::string>(object[0]), {}};
  if (nb::isinstance<nb::str>(text)) {
    written.text = from_python<std::string>(text);
  } else {
    written.text = nb::cast<std::vector<std::string>>(text);
  }
  return written;
}

template <>
nb::object to_python(const Component& value) {
  return python_name("component", "wrap")(Handle<Component>{value}, value.draft().type);
}

template <>
Component from_python(nb::handle object) {
  return nb::cast<const Handle<Component>&>(object.attr("_handle"), false).value;
}

template <>
nb::object to_python(const Stimulus& value) {
  return python_name("stimulus", "wrap")(Handle<Stimulus>{value});
}

template <>
Stimulus from_python(nb::handle object) {
  const nb::object handle = object.attr("_handle");
  return nb::isinstance<Handle<Stimulus>>(handle)
             ? nb::cast<const Handle<Stimulus>&>(handle, false).value
             : Stimulus(from_python<Component>(object));
}

}  // namespace nwbstim::python
