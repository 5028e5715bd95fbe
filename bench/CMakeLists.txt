find_package(benchmark REQUIRED)
find_library(EDLIB_LIBRARY edlib REQUIRED)
find_library(WFA2_LIBRARY wfa2cpp REQUIRED)
find_library(PARASAIL_LIBRARY parasail REQUIRED)
find_path(WFA2_INCLUDE bindings/cpp/WFAligner.hpp PATH_SUFFIXES wfa2lib REQUIRED)

add_executable(stemma_bench
  bands.cc
  billion.cc
  classes.cc
  commands.cc
  estimates.cc
  folders.cc
  git.cc
  grid.cc
  hierarchy.cc
  histories.cc
  kernel.cc
  main.cc
  measure.cc
  merges.cc
  office.cc
  patches.cc
  peers.cc
  puzzles.cc
  redlines.cc
  repeats.cc
  sampling.cc
  search.cc
  size.cc
  synthetic.cc
  tracking.cc
  update_trial.cc
  updates.cc
  upkeep.cc
  weighted_tracking.cc
  weights.cc
  workspace.cc)

add_dependencies(stemma_bench stemma)
target_compile_definitions(stemma_bench PRIVATE
  STEMMA_PROGRAM="$<TARGET_FILE:stemma>" STEMMA_SOURCE="${PROJECT_SOURCE_DIR}")
target_include_directories(stemma_bench SYSTEM PRIVATE ${WFA2_INCLUDE})
target_link_libraries(stemma_bench PRIVATE
  stemma_versioning stemma_test_support benchmark::benchmark ${EDLIB_LIBRARY} ${WFA2_LIBRARY}
  ${PARASAIL_LIBRARY})
stemma_precompile(stemma_bench)
