# Finds the NWB core and hdmf-common schemas, and turns namespaces into C++ sources.

set(NWBSTIM_NWB_SCHEMA_DIR "" CACHE PATH
    "A folder that holds pynwb/ and hdmf/, such as site-packages. Empty: download the pinned wheels")

set(schema_root ${NWBSTIM_NWB_SCHEMA_DIR})
if(NOT schema_root)
  set(wheel_list ${PROJECT_SOURCE_DIR}/cmake/schema-wheels.txt)
  file(SHA1 ${wheel_list} pins)
  set(schema_root ${PROJECT_BINARY_DIR}/nwb-schemas/${pins})
  if(NOT EXISTS ${schema_root}/complete)
    find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)
    message(STATUS "Fetching the NWB schemas from the pinned PyNWB and HDMF wheels")
    execute_process(
      COMMAND ${Python_EXECUTABLE} -m pip download --quiet --no-deps --only-binary :all:
              --dest ${schema_root} --requirement ${wheel_list}
      RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR "pip could not download the wheels in ${wheel_list}. Without pip or a "
                          "network, unpack them into a folder and set NWBSTIM_NWB_SCHEMA_DIR.")
    endif()
    file(GLOB wheels ${schema_root}/*.whl)
    foreach(wheel IN LISTS wheels)
      file(ARCHIVE_EXTRACT INPUT ${wheel} DESTINATION ${schema_root} PATTERNS "*-schema/*")
    endforeach()
    file(TOUCH ${schema_root}/complete)
  endif()
endif()

set(core_schema ${schema_root}/pynwb/nwb-schema)
set(common_schema ${schema_root}/hdmf/common/hdmf-common-schema)
set(NWBSTIM_CORE_NAMESPACES ${common_schema}/common/namespace.yaml
                            ${core_schema}/core/nwb.namespace.yaml)
foreach(namespace IN LISTS NWBSTIM_CORE_NAMESPACES)
  if(NOT EXISTS ${namespace})
    message(FATAL_ERROR "${namespace} is missing: NWBSTIM_NWB_SCHEMA_DIR must hold pynwb/ and hdmf/")
  endif()
endforeach()

# Their licences ask that a binary which holds them comes with their notices.
file(READ ${core_schema}/license.txt core_licence)
file(READ ${common_schema}/license.txt common_licence)
set(NWBSTIM_NOTICE ${PROJECT_BINARY_DIR}/NOTICE.txt)
file(CONFIGURE OUTPUT ${NWBSTIM_NOTICE} @ONLY CONTENT
     "nwbstim embeds the NWB core and hdmf-common schemas, under these terms.\n\n@core_licence@\n\n@common_licence@\n")

# Gives `target` the function `nwbstim::embedded::<name>()`, which returns the namespaces in ARGN.
function(nwbstim_embed_schemas target name)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded/${name}.cpp)
  set(sources)
  foreach(namespace IN LISTS ARGN)
    cmake_path(GET namespace PARENT_PATH folder)
    file(GLOB yaml ${folder}/*.yaml)
    list(APPEND sources ${yaml})
  endforeach()
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/embedded)
  add_custom_command(OUTPUT ${output} COMMAND nwbstim_embed_schemas ${name} ${output} ${ARGN}
                     DEPENDS nwbstim_embed_schemas ${sources} COMMENT "Embedding ${name}" VERBATIM)
  # As a source of `target` itself, it would hold that back until all that it links is built.
  add_library(nwbstim_${name} OBJECT ${output})
  nwbstim_configure(nwbstim_${name})
  target_include_directories(nwbstim_${name} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:nwbstim_${name}>)
endfunction()

# Gives `target` the function `nwbstim::embedded::<name>()`, which returns the text of `file`.
function(nwbstim_embed_text target name file)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded/${name}.cpp)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} text)
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT "#include <string_view>
namespace nwbstim::embedded {
std::string_view @name@() { return R\"embedded(@text@)embedded\"; }
}\n")
  target_sources(${target} PRIVATE ${output})
endfunction()
