find_package(Catch2 REQUIRED)

add_executable(nwbstim_tests)
nwbstim_configure(nwbstim_tests)
nwbstim_add_folders(nwbstim_tests support model render render/frames compare infer io spec hdf5 nwb protocol validate batch formats formats/waveforms plot)
target_include_directories(nwbstim_tests PRIVATE .)
target_link_libraries(nwbstim_tests PRIVATE nwbstim fmt::fmt hwy::hwy HDF5::HDF5 Threads::Threads)
if(WIN32)
  add_executable(hold_open windows/hold_open.cpp)
  nwbstim_configure(hold_open)
  target_link_libraries(hold_open PRIVATE HDF5::HDF5)
else()  # the build for Windows has no RapidCheck
  find_package(rapidcheck REQUIRED)
  target_link_libraries(nwbstim_tests PRIVATE rapidcheck)
endif()
# The tests' own code is not worth the optimiser's time.
target_compile_options(nwbstim_tests PRIVATE -O0)
target_compile_definitions(nwbstim_tests PRIVATE NWBSTIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
if(Catch2_VERSION VERSION_LESS 3)
  target_sources(nwbstim_tests PRIVATE catch2_main.cpp)
  if(NWBSTIM_SANITIZE MATCHES address)  # Catch2's own code is long, and not ours to check
    set_source_files_properties(catch2_main.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
  endif()
  target_link_libraries(nwbstim_tests PRIVATE Catch2::Catch2)
else()
  target_link_libraries(nwbstim_tests PRIVATE Catch2::Catch2WithMain)
endif()

add_test(NAME library COMMAND nwbstim_tests)
set_tests_properties(library PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")

add_executable(example_tour ${PROJECT_SOURCE_DIR}/examples/tour.cpp)
nwbstim_configure(example_tour)
target_link_libraries(example_tour PRIVATE nwbstim)
