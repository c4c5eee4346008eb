#include <nwbstim/create.hpp>
#include <nwbstim/file_error.hpp>

#include "bindings.hpp"

namespace nwbstim::python {
namespace {

/// Raises `nwbstim.errors.<kind>`.
void raise_error(const char* kind, const Error& error,
                 const std::vector<std::string>& at_fault = {}) {
  const nb::object exception = python_name("errors", "from_library")(
      python_name("errors", kind), std::string(error.what()), at_fault);
  PyErr_SetObject(exception.type().ptr(), exception.ptr());
}

const char* kind_of(const FileError& error) {
  if (error.code() == std::errc::no_such_file_or_directory) {
    return "MissingFileError";
  }
  return error.code() == std::errc::permission_denied ? "AccessError" : "InputError";
}

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const ComponentError& error) {
    std::vector<std::string> parameters;
    std::ranges::transform(error.problems(), std::back_inserter(parameters), &Problem::parameter);
    raise_error("ComponentError", error, parameters);
  } catch (const FileError& error) {
    raise_error(kind_of(error), error);
  } catch (const OutputExistsError& error) {
    raise_error("OutputExistsError", error);
  } catch (const InputError& error) {
    raise_error("InputError", error);
  } catch (const CheckError& error) {
    raise_error("CheckError", error);
  } catch (const Error& error) {
    raise_error("Error", error);
  }
}

}  // namespace

nb::object python_name(const char* module, const char* name) {
  const std::string full_name = std::string("nwbstim.") + module;
  return nb::module_::import_(full_name.c_str()).attr(name);
}

void check_interrupt(std::size_t /*done*/, std::size_t /*total*/) {
  const nb::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) {
    throw nb::python_error();
  }
}

}  // namespace nwbstim::python

NB_MODULE(_core, module) {
  using namespace nwbstim::python;
  module.doc() = "The C++ library. The modules of nwbstim are its public face.";
  nb::set_leak_warnings(false);  // classes that are made at run time hold types until the end
  nb::register_exception_translator(translate_error);
  module.def("version", [] { return std::string(nwbstim::version()); });
  bind_types(module);
  bind_stimuli(module);
  bind_samples(module);
  bind_frames(module);
  bind_files(module);
  bind_searches(module);
  bind_sweep_rules(module);
  bind_abf(module);
}
