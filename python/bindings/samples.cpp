// From components to samples, and back. Samples are read and written in NumPy's own memory.
#include <nanobind/stl/function.h>
#include <nanobind/stl/tuple.h>

#include <nwbstim/render.hpp>
#include <nwbstim/scaling.hpp>

#include "bindings.hpp"

namespace nwbstim::python {
namespace {

Trace::Reader reader_of_array(const ArrayIn& array) {
  return [array](std::int64_t first, std::span<double> out) {
    std::copy_n(array.data() + first, out.size(), out.begin());
  };
}

/// `times` count from the first sample, and are used where `rate` is 0.
void init_trace(Trace* trace, const ArrayIn& values, double rate, const ArrayIn& times,
                const std::string& unit, double step, double relative) {
  if (rate == 0 && times.size() != values.size()) {
    throw InputError("there are " + std::to_string(times.size()) + " timestamps for " +
                     std::to_string(values.size()) + " samples");
  }
  new (trace) Trace{.unit = unit,
                    .n_samples = static_cast<std::int64_t>(values.size()),
                    .rate = rate,
                    .precision = {step, relative},
                    .read_samples = reader_of_array(values),
                    .read_times = rate == 0 ? reader_of_array(times) : Trace::Reader()};
}

/// Gives so many values from a sample on. It takes the GIL while it runs, on whichever thread.
using PythonReader = std::function<ArrayIn(std::int64_t, std::size_t)>;

Trace::Reader reader_of_function(const PythonReader& read) {
  return [read](std::int64_t first, std::span<double> out) {
    const nb::gil_scoped_acquire gil;
    try {
      const ArrayIn values = read(first, out.size());
      if (values.size() != out.size()) {
        throw InputError("its samples end before their stated number");
      }
      std::copy_n(values.data(), out.size(), out.begin());
    } catch (const nb::python_error& error) {
      if (!error.matches(PyExc_Exception)) {
        throw;  // an interrupt
      }
      throw InputError(std::string("its samples cannot be read; is its file still open? ") +
                       nb::repr(error.value()).c_str());
    }
  };
}

Trace trace_on_demand(const std::string& name, const std::string& unit, std::int64_t n_samples,
                      double rate, double step, double relative, double offset,
                      const PythonReader& read_samples, const PythonReader& read_times) {
  return {name,
          unit,
          n_samples,
          rate,
          {step, relative, offset},
          reader_of_function(read_samples),
          rate == 0 ? reader_of_function(read_times) : Trace::Reader()};
}

Array read_without_gil(const Trace& trace, std::vector<double> (Trace::*read)() const) {
  std::vector<double> values;
  {
    const nb::gil_scoped_release released;
    values = (trace.*read)();
  }
  return to_array(std::move(values));
}

void bind_trace(nb::module_& module) {
  nb::class_<Trace>(module, "Trace")
      .def("__init__", init_trace)
      .def_ro("name", &Trace::name)
      .def_ro("unit", &Trace::unit)
      .def_ro("rate", &Trace::rate)
      .def("duration", &Trace::duration)
      .def("samples", [](const Trace& trace) { return read_without_gil(trace, &Trace::samples); })
      .def("times", [](const Trace& trace) { return read_without_gil(trace, &Trace::times); });
  module.def("trace_on_demand", trace_on_demand, "name"_a, "unit"_a, "n_samples"_a, "rate"_a,
             "step"_a, "relative"_a, "offset"_a, "read_samples"_a, "read_times"_a);
  module.def("to_si", [](const std::string& unit, double conversion, double offset,
                         const std::string& fixed_unit) {
    const Scaling si = to_si({unit, conversion, offset}, fixed_unit);
    return std::tuple(si.unit, si.conversion, si.offset, si.notes);
  });
  module.def("infer", infer, WithoutGil());
  module.def("compare", compare, WithoutGil());
}

void bind_rendering(nb::module_& module) {
  module.def("count_samples", [](double rate, double duration) {
    return Sweep{.rate = rate, .duration = duration}.n_samples();
  });
  module.def(
      "render",
      [](const Stimulus& stimulus, double rate, std::int64_t first_sample, const ArrayOut& out) {
        render_into(PreparedStimulus(stimulus.for_series(stimulus.unit(), rate)), rate,
                    first_sample, {out.data(), out.size()});
      },
      "stimulus"_a, "rate"_a, "first_sample"_a, "out"_a.noconvert(), WithoutGil());
  module.def(
      "render_at",
      [](const Stimulus& stimulus, const ArrayIn& times, const ArrayOut& out) {
        PreparedStimulus(stimulus).at({times.data(), times.size()}, {out.data(), out.size()});
      },
      "stimulus"_a, "times"_a, "out"_a.noconvert(), WithoutGil());
  module.def("pulses", pulses, WithoutGil());
  module.def("integral", integral, WithoutGil());
}

void bind_breakpoints(nb::module_& module) {
  module.def(
      "breakpoints",
      [](const Stimulus& stimulus, Interpolation interpolation, std::optional<double> tolerance,
         std::optional<Seconds> until) {
        return breakpoints(stimulus, {interpolation, tolerance, until});
      },
      "stimulus"_a, "interpolation"_a, "tolerance"_a.none(), "until"_a.none(), WithoutGil());
  module.def(
      "piecewise",
      [](const std::vector<std::pair<double, double>>& points, Interpolation interpolation,
         const std::string& unit, const std::string& name, std::optional<Seconds> end) {
        Breakpoints list(interpolation, unit);
        for (const auto& [time, value] : points) {
          list.append(time, value);
        }
        return list.to_component(name, end);
      },
      "points"_a, "interpolation"_a, "unit"_a, "name"_a, "end"_a.none());
}

}  // namespace

void bind_samples(nb::module_& module) {
  bind_trace(module);
  bind_rendering(module);
  bind_breakpoints(module);
}

}  // namespace nwbstim::python
