set(header_only $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:Eigen3::Eigen>)
set(public_headers $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                   $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# All that differs by operating system is in one folder.
if(WIN32)
  set(system_folder io/windows)
else()
  set(system_folder io/posix)
endif()

# The build reads the schemas with the code that reads a lab's namespace at run time.
add_executable(nwbstim_embed_schemas ${PROJECT_SOURCE_DIR}/tools/embed_schemas.cpp
               formats/document.cpp formats/document_json.cpp support/decimal.cpp
               formats/namespace_file.cpp formats/text_file.cpp formats/yaml_spaces.cpp
               ${system_folder}/files.cpp
               support/strings.cpp support/text.cpp support/utf8.cpp)
nwbstim_configure(nwbstim_embed_schemas)
target_compile_options(nwbstim_embed_schemas PRIVATE -O0)  # it runs only during the build
target_include_directories(nwbstim_embed_schemas PRIVATE ${public_headers})
target_include_directories(nwbstim_embed_schemas SYSTEM PRIVATE ${NWBSTIM_UTF8_INCLUDE_DIR})
target_link_libraries(nwbstim_embed_schemas PRIVATE fmt::fmt yaml-cpp::yaml-cpp nlohmann_json::nlohmann_json)
set_target_properties(nwbstim_embed_schemas PROPERTIES UNITY_BUILD_MODE BATCH UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# Components, rendering and inference. It needs no HDF5, so a rig or a simulator can embed it.
add_library(nwbstim_core STATIC)
add_library(nwbstim::core ALIAS nwbstim_core)
nwbstim_configure(nwbstim_core)
nwbstim_add_folders(nwbstim_core support model render render/simd render/frames render/frames/simd compare infer
                    infer/pieces infer/terms infer/waves infer/ideal infer/measured infer/family)
nwbstim_embed_schemas(nwbstim_core own_schemas
                      ${PROJECT_SOURCE_DIR}/schema/ndx-stimulus-components.namespace.yaml
                      ${PROJECT_SOURCE_DIR}/schema/ndx-stimulus-components-visual.namespace.yaml)
target_include_directories(nwbstim_core PUBLIC ${public_headers})
target_include_directories(nwbstim_core SYSTEM PRIVATE ${NWBSTIM_UTF8_INCLUDE_DIR})
target_link_libraries(nwbstim_core PRIVATE fmt::fmt hwy::hwy Threads::Threads ${header_only})
# The Fourier transforms multiply finite numbers only, and need no check for NaN after each product.
target_compile_options(nwbstim_core PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
if(NOT NWBSTIM_HAS_FROM_CHARS)
  foreach(target nwbstim_core nwbstim_embed_schemas)
    target_compile_definitions(${target} PRIVATE NWBSTIM_FAST_FLOAT)
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:FastFloat::fast_float>)
  endforeach()
endif()
set_target_properties(nwbstim_core PROPERTIES EXPORT_NAME core)
if(NWBSTIM_CORE_ONLY)
  return()
endif()

add_library(nwbstim STATIC)
add_library(nwbstim::nwbstim ALIAS nwbstim)
nwbstim_configure(nwbstim)
nwbstim_optimise_lightly(nwbstim)
nwbstim_add_folders(nwbstim io spec hdf5 nwb report validate batch table protocol formats formats/waveforms
                    formats/images abf import mies plot ${system_folder})
nwbstim_embed_schemas(nwbstim core_schemas ${NWBSTIM_CORE_NAMESPACES})
nwbstim_embed_text(nwbstim notice ${NWBSTIM_NOTICE})
nwbstim_embed_text(nwbstim page_body ${CMAKE_CURRENT_SOURCE_DIR}/plot/page.html)
nwbstim_embed_text(nwbstim page_style ${CMAKE_CURRENT_SOURCE_DIR}/plot/page.css)
nwbstim_embed_text(nwbstim page_drawing ${CMAKE_CURRENT_SOURCE_DIR}/plot/page_drawing.js)
nwbstim_embed_text(nwbstim page_script ${CMAKE_CURRENT_SOURCE_DIR}/plot/page.js)
target_compile_definitions(nwbstim PRIVATE NWBSTIM_VERSION="${PROJECT_VERSION}")
target_link_libraries(nwbstim PUBLIC nwbstim_core PRIVATE HDF5::HDF5 nwbstim::deflate nwbstim::lzf fmt::fmt
                      PNG::PNG GIF::GIF muparser::muparser yaml-cpp::yaml-cpp Threads::Threads ${CMAKE_DL_LIBS} ${header_only})
if(WIN32)
  target_link_libraries(nwbstim PRIVATE CURL::libcurl bcrypt)
  # io/windows/utf8_paths.cpp says why.
  target_link_options(nwbstim INTERFACE LINKER:--wrap=_ZNKSt7codecvtIwciE5do_inERiPKcS3_RS3_PwS5_RS5_)
else()
  # libcurl is not linked: io/posix/curl_library.cpp loads it when a URL is read.
  target_include_directories(nwbstim SYSTEM PRIVATE ${CURL_INCLUDE_DIRS})
endif()

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/nwbstim)
write_basic_package_version_file(nwbstimConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS nwbstim nwbstim_core EXPORT nwbstimTargets)
install(EXPORT nwbstimTargets NAMESPACE nwbstim:: DESTINATION ${package_dir})
install(FILES ${PROJECT_SOURCE_DIR}/cmake/nwbstimConfig.cmake
              ${PROJECT_SOURCE_DIR}/cmake/Dependencies.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/nwbstimConfigVersion.cmake DESTINATION ${package_dir})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/schema DESTINATION ${CMAKE_INSTALL_DATADIR}/nwbstim)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE ${NWBSTIM_NOTICE} TYPE DOC)
