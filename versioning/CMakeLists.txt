add_library(stemma_versioning STATIC
  blame.cc
  commit.cc
  comparator.cc
  cost_table.cc
  decimal.cc
  edit.cc
  edit_script.cc
  editor.cc
  encoding.cc
  estimator.cc
  export_git.cc
  finder.cc
  forms.cc
  git_history.cc
  history.cc
  import.cc
  import_git.cc
  import_trace.cc
  input.cc
  json.cc
  lens.cc
  libgit2.cc
  metric.cc
  overview.cc
  patch.cc
  pricing.cc
  repository.cc
  revision.cc
  score_matrix.cc
  store.cc
  suggest.cc
  survey.cc
  text.cc
  time.cc
  tracking.cc
  upkeep.cc
  verify.cc
  working_files.cc)

target_link_libraries(stemma_versioning
  PUBLIC stemma_storage nlohmann_json::nlohmann_json
  PRIVATE absl::cleanup absl::flat_hash_set absl::node_hash_map absl::time ICU::uc PkgConfig::xxhash ZLIB::ZLIB
          ${CMAKE_DL_LIBS})
target_include_directories(stemma_versioning PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_include_directories(stemma_versioning SYSTEM PRIVATE ${libgit2_INCLUDE_DIRS})
