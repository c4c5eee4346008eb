# What every target of this project is built with.

function(nwbstim_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  # Fused multiply-adds are written out where they are wanted, so that results do not depend on
  # what a compiler chooses to fuse.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off
                         $<$<BOOL:${NWBSTIM_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # These misfire inside libstdc++'s string, optional and variant.
    target_compile_options(${target} PRIVATE -Wno-restrict -Wno-maybe-uninitialized)
  endif()
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF
    POSITION_INDEPENDENT_CODE ON
    UNITY_BUILD_MODE GROUP
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  if(WIN32)
    # The first brings M_PI, and the others keep the macros of <windows.h> from common names.
    target_compile_definitions(${target} PRIVATE _USE_MATH_DEFINES NOMINMAX NOGDI WIN32_LEAN_AND_MEAN)
  endif()
  if(NWBSTIM_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${NWBSTIM_SANITIZE}
                           -fno-sanitize-recover=all -fno-omit-frame-pointer)
    target_link_options(${target} PUBLIC -fsanitize=${NWBSTIM_SANITIZE})
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")  # checks as calls compile faster than inline
      target_compile_options(${target} PRIVATE --param=asan-instrumentation-with-call-threshold=0)
    endif()
  endif()
endfunction()

# For code that waits on files, HDF5 and other libraries, and does little arithmetic of its own.
# Optimising it fully would take much longer, and make it hardly faster.
function(nwbstim_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# Adds the sources of each folder. A unity build compiles each folder, or the whole target, as one
# unit, so names in anonymous namespaces must differ within a target.
function(nwbstim_add_folders target)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    if(sources)
      if(folder MATCHES "simd|cli")
        # The kernels include themselves, and the parser of arguments has flags of its own.
        set(group ${folder})
      elseif(NWBSTIM_WHOLE_TARGETS AND folder MATCHES "^(report|table|plot)$")
        set(group output)  # so that the largest unit does not keep one core busy after all others
      elseif(NWBSTIM_WHOLE_TARGETS)
        set(group whole)
      else()
        string(REGEX REPLACE "^(formats|io)/.*" "\\1" group ${folder})
      endif()
      string(MAKE_C_IDENTIFIER ${group} group)
      set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
      target_sources(${target} PRIVATE ${sources})
    endif()
  endforeach()
endfunction()
