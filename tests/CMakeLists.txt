find_package(GTest REQUIRED)
include(GoogleTest)

# Preloaded into the program, so it cannot carry a sanitizer of its own.
add_library(stemma_crash_shim MODULE support/crash_shim.cc)
target_compile_options(stemma_crash_shim PRIVATE -fno-sanitize=all)
target_link_options(stemma_crash_shim PRIVATE -fno-sanitize=all)

# One program and one CTest label for each folder.
function(stemma_tests layer library)
  list(TRANSFORM ARGN PREPEND ${layer}/ OUTPUT_VARIABLE sources)
  add_executable(${layer}_tests ${sources})
  target_link_libraries(${layer}_tests PRIVATE ${library} stemma_test_support
                                               GTest::gmock GTest::gtest_main)
  # The tests' own code is not worth optimizing hard, and compiles faster so.
  target_compile_options(${layer}_tests PRIVATE -O0)
  if(ARGC GREATER 4)
    stemma_precompile(${layer}_tests <gmock/gmock.h>)
  endif()
  gtest_discover_tests(${layer}_tests NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
                       PROPERTIES LABELS ${layer} TIMEOUT 900)
endfunction()

stemma_tests(core stemma_core
  alignment_test.cc
  band_matrices_test.cc
  band_tree_test.cc
  changes_test.cc
  engine_test.cc
  estimate_test.cc
  grammar_test.cc
  grid_test.cc
  growth_band_test.cc
  growth_distance_test.cc
  growth_index_test.cc
  growth_sampling_test.cc
  growth_search_test.cc
  layers_test.cc
  line_diff_test.cc
  match_test.cc
  merge_test.cc
  monge_test.cc
  sampling_test.cc
  search_test.cc
  shortcut_test.cc
  tracker_test.cc
  wavefront_test.cc
  weights_test.cc
  word_diff_test.cc)
target_compile_definitions(core_tests PRIVATE STEMMA_SOURCE="${PROJECT_SOURCE_DIR}")
stemma_tests(storage stemma_storage
  local_store_test.cc
  records_test.cc
  snapshots_test.cc
  table_merging_test.cc)
stemma_tests(versioning stemma_versioning
  blame_test.cc
  encoding_test.cc
  equivalence_test.cc
  folder_parts_test.cc
  history_test.cc
  input_test.cc
  large_file_test.cc
  metric_test.cc
  office_test.cc
  patch_reference_test.cc
  redact_test.cc
  redline_test.cc
  service_test.cc
  tracking_test.cc)
find_library(PARASAIL_LIBRARY parasail REQUIRED)
target_link_libraries(versioning_tests PRIVATE ICU::uc ${PARASAIL_LIBRARY})
stemma_tests(cli stemma_core
  batch_test.cc
  blame_test.cc
  compare_test.cc
  costs_test.cc
  diff_test.cc
  edit_test.cc
  folder_reference_test.cc
  folder_test.cc
  git_export_test.cc
  git_follow_test.cc
  git_import_test.cc
  git_repository_test.cc
  habits_test.cc
  import_test.cc
  limits_test.cc
  merge_test.cc
  patch_test.cc
  reading_test.cc
  readme_test.cc
  search_test.cc
  sharing_test.cc
  terminal_test.cc
  text_test.cc
  track_test.cc
  upkeep_test.cc
  versions_test.cc
  word_test.cc)
# Its names are private to it, and some are taken in the library.
set_source_files_properties(support/lossy_disk.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
stemma_tests(durability stemma_versioning
  ../support/lossy_disk.cc
  crash_test.cc
  damage_test.cc
  erasure_test.cc
  power_test.cc
  upgrade_test.cc)
stemma_tests(api stemma_versioning
  repository_test.cc)
stemma_tests(package stemma_core
  package_test.cc
  setup_test.cc)
add_dependencies(package_tests stemma_library stemma_manual)
stemma_tests(browser stemma_core
  report_test.cc)
stemma_tests(office stemma_core
  peers_test.cc)
stemma_tests(data stemma_versioning
  real_histories_test.cc
  real_merges_test.cc
  real_repository_test.cc)

foreach(target browser_tests cli_tests data_tests durability_tests office_tests package_tests)
  add_dependencies(${target} stemma stemma_crash_shim)
  target_compile_definitions(${target} PRIVATE
    STEMMA_PROGRAM="$<TARGET_FILE:stemma>"
    STEMMA_BUILD="${PROJECT_BINARY_DIR}"
    STEMMA_CRASH_SHIM="$<TARGET_FILE:stemma_crash_shim>"
    STEMMA_SOURCE="${PROJECT_SOURCE_DIR}")
endforeach()

# Without libFuzzer it is still listed, and so linted.
if(STEMMA_FUZZ)
  add_executable(stemma_fuzz fuzz/office.cc fuzz/parsers.cc)
  target_compile_options(stemma_fuzz PRIVATE -O0)
  target_link_options(stemma_fuzz PRIVATE -fsanitize=fuzzer)
  foreach(layer stemma_storage stemma_versioning)
    target_compile_options(${layer} PRIVATE -fsanitize-coverage=inline-8bit-counters,pc-table,trace-cmp)
  endforeach()
else()
  add_library(stemma_fuzz OBJECT EXCLUDE_FROM_ALL fuzz/office.cc fuzz/parsers.cc)
endif()
target_link_libraries(stemma_fuzz PRIVATE stemma_versioning stemma_test_support GTest::gmock)

# The same for the example, which the package tests build on its own.
add_library(stemma_example OBJECT ../examples/library/drafts.cc)
target_link_libraries(stemma_example PRIVATE stemma::stemma)

add_custom_target(threaded_tests DEPENDS core_tests storage_tests api_tests)
add_custom_target(sanitized_tests DEPENDS threaded_tests versioning_tests cli_tests durability_tests)
