#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/vector.h>

#include <nwbstim/annotate.hpp>
#include <nwbstim/breakpoints.hpp>
#include <nwbstim/infer.hpp>
#include <nwbstim/pulses.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/table.hpp>
#include <nwbstim/validate.hpp>
#include <nwbstim/written.hpp>

/// The library's values cross into Python as the classes of the `nwbstim` package. Arguments are
/// converted before the GIL is released, so no bound function touches a Python object without it.
namespace nwbstim::python {

namespace nb = nanobind;

using Array = nb::ndarray<nb::numpy, double, nb::ndim<1>>;
using ArrayIn = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using ArrayOut = nb::ndarray<double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// What a Python `Component` or `Stimulus` keeps in `_handle`.
template <class T>
struct Handle {
  T value;
};

/// An array that takes over the memory of `values`.
Array to_array(std::vector<double> values);

template <class T>
nb::object to_python(const T& value);
template <class T>
T from_python(nb::handle object);

template <class T>
struct Caster {
  using Value = T;
  template <class U>
  using Cast = nb::detail::movable_cast_t<U>;
  template <class U>
  static constexpr bool can_cast() {
    return true;
  }

  bool from_python(nb::handle object, std::uint32_t /*flags*/,
                   nb::detail::cleanup_list* /*cleanup*/) noexcept {
    try {
      held.emplace(python::from_python<T>(object));
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }

  static nb::handle from_cpp(const T& value, nb::rv_policy /*policy*/,
                             nb::detail::cleanup_list* /*cleanup*/) noexcept {
    try {
      return to_python<T>(value).release();
    } catch (nb::python_error& error) {
      error.restore();
    } catch (const std::exception& error) {
      PyErr_SetString(PyExc_RuntimeError, error.what());
    }
    return {};
  }

  explicit operator T*() { return &*held; }
  explicit operator T&() { return *held; }
  explicit operator T&&() { return std::move(*held); }

  std::optional<T> held;
};

}  // namespace nwbstim::python

/// Declares the two conversions of a type. `annotation` is how stubs spell it.
#define NWBSTIM_CONVERTS(Type, annotation)                                     \
  template <>                                                                  \
  nanobind::object nwbstim::python::to_python(const Type& value);              \
  template <>                                                                  \
  auto nwbstim::python::from_python<Type>(nanobind::handle object) -> Type;    \
  template <>                                                                  \
  struct nanobind::detail::type_caster<Type> : nwbstim::python::Caster<Type> { \
    static constexpr auto Name = annotation;                                   \
  }
#define NWBSTIM_RECORD(Type, name) NWBSTIM_CONVERTS(Type, const_name("nwbstim." name))

NWBSTIM_CONVERTS(std::string, const_name("str"));
NWBSTIM_CONVERTS(nwbstim::Seconds, const_name("float"));
NWBSTIM_CONVERTS(nwbstim::Hertz, const_name("float"));
NWBSTIM_CONVERTS(nwbstim::Value, const_name("typing.Any"));
NWBSTIM_CONVERTS(nwbstim::Parameters, const_name("dict[str, typing.Any]"));
NWBSTIM_CONVERTS(nwbstim::WrittenParameter, const_name("tuple[str, str | list[str]]"));
NWBSTIM_CONVERTS(nwbstim::Component, const_name("nwbstim.component.Component"));
NWBSTIM_CONVERTS(nwbstim::Stimulus,
                 io_name("nwbstim.waveform.Waveform", "nwbstim.stimulus.Stimulus"));
NWBSTIM_CONVERTS(nwbstim::FieldKind, const_name("str"));
NWBSTIM_CONVERTS(nwbstim::Interpolation, const_name("str"));
NWBSTIM_CONVERTS(nwbstim::Origin, const_name("str"));
NWBSTIM_CONVERTS(nwbstim::SeriesKind, const_name("str"));
NWBSTIM_CONVERTS(nwbstim::Severity, const_name("str"));
NWBSTIM_CONVERTS(nwbstim::ValidationReport::Status, const_name("str"));
NWBSTIM_CONVERTS(nwbstim::Verdict, const_name("str"));
NWBSTIM_CONVERTS(nwbstim::SeriesReport, const_name("nwbstim.stored_series.Series"));
NWBSTIM_CONVERTS(nwbstim::Sweep, const_name("nwbstim.protocol.Sweep"));
NWBSTIM_CONVERTS(nwbstim::Protocol, const_name("nwbstim.protocol.Protocol"));
NWBSTIM_CONVERTS(nwbstim::VisualProtocol, const_name("nwbstim.visual.VisualProtocol"));
NWBSTIM_RECORD(nwbstim::Breakpoints, "waveform.Breakpoints");
NWBSTIM_RECORD(nwbstim::Component::Draft, "component.Draft");
NWBSTIM_RECORD(nwbstim::Edited, "records.Edited");
NWBSTIM_RECORD(nwbstim::Field, "schema.Field");
NWBSTIM_RECORD(nwbstim::Finding, "records.Finding");
NWBSTIM_RECORD(nwbstim::Fit, "traces.Fit");
NWBSTIM_RECORD(nwbstim::Fit::Departure, "traces.Departure");
NWBSTIM_RECORD(nwbstim::Inference, "records.Inference");
NWBSTIM_RECORD(nwbstim::Pulse, "waveform.Pulse");
NWBSTIM_RECORD(nwbstim::Schema, "schema.Schema");
NWBSTIM_RECORD(nwbstim::Schema::Source, "schema.SchemaSource");
NWBSTIM_RECORD(nwbstim::SeriesFit, "records.SeriesFit");
NWBSTIM_RECORD(nwbstim::Table, "records.Table");
NWBSTIM_RECORD(nwbstim::Unit, "schema.Unit");
NWBSTIM_RECORD(nwbstim::ValidationReport, "records.ValidationReport");
