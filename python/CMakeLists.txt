execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "The Python module needs nanobind: ${Python_EXECUTABLE} -m pip install nanobind")
endif()

# This folder of the build is importable. Its Python files are links to their sources.
set(package ${CMAKE_CURRENT_BINARY_DIR}/nwbstim)
file(GLOB modules CONFIGURE_DEPENDS nwbstim/*.py nwbstim/py.typed)
file(GLOB old_links ${package}/*.py)
file(REMOVE ${package}/py.typed ${old_links})
file(MAKE_DIRECTORY ${package})
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/ndx-stimulus-components/src/pynwb/ndx_stimulus_components
     ${CMAKE_CURRENT_BINARY_DIR}/ndx_stimulus_components SYMBOLIC)

nanobind_add_module(nwbstim_python NB_DOMAIN nwbstim NB_SUPPRESS_WARNINGS NOMINSIZE)
nwbstim_configure(nwbstim_python)
nwbstim_add_folders(nwbstim_python bindings)
target_link_libraries(nwbstim_python PRIVATE nwbstim)
# The time goes into the library, not into the conversions, whose templates are slow to optimise.
target_compile_options(nwbstim_python PRIVATE -Og)
# Simulators load their own copies of our dependencies into the same process.
# But libc++ compares types by their address, and would not catch a hidden H5::Exception.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(_LIBCPP_VERSION version NWBSTIM_USES_LIBCXX)
if(NOT NWBSTIM_USES_LIBCXX)
  target_link_options(nwbstim_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
endif()
set_target_properties(nwbstim_python PROPERTIES OUTPUT_NAME _core UNITY_BUILD ON
                      LIBRARY_OUTPUT_DIRECTORY ${package}$<0:>)

set(stubs ${package}/_core.pyi ${package}/components.pyi)
add_custom_command(OUTPUT ${stubs}
  COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_stubs.py ${package}
  DEPENDS nwbstim_python write_stubs.py ${modules} COMMENT "Writing the Python stubs" VERBATIM)
add_custom_target(nwbstim_python_stubs ALL DEPENDS ${stubs})

# A wheel takes these, and the Python sources that pyproject.toml names.
if(SKBUILD)
  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME wheel)
  install(TARGETS nwbstim_python DESTINATION nwbstim)
  install(TARGETS nwbstim_tool DESTINATION ${SKBUILD_SCRIPTS_DIR})
  install(FILES ${stubs} DESTINATION nwbstim)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/schema/ DESTINATION ndx_stimulus_components/spec)
  install(FILES ${NWBSTIM_NOTICE} DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
  # Where the libraries are not the system's, as under conda, the binaries must still find them.
  set_target_properties(nwbstim_python nwbstim_tool PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
