add_library(stemma_versioning STATIC
  compare/comparator.cc
  compare/estimator.cc
  compare/nearest.cc
  compare/overview.cc
  compare/pattern_search.cc
  compare/tracking.cc
  compare/translator.cc
  exchange/export_git.cc
  exchange/git_history.cc
  exchange/import.cc
  exchange/import_git.cc
  exchange/import_trace.cc
  exchange/libgit2.cc
  history/blame.cc
  history/commit.cc
  history/edit.cc
  history/edit_script.cc
  history/editor.cc
  history/expectation.cc
  history/history.cc
  history/line_finder.cc
  history/patch.cc
  history/patch_apply.cc
  history/patch_choice.cc
  history/patch_hunk.cc
  history/patch_names.cc
  history/patch_placement.cc
  history/patch_plan.cc
  history/revision.cc
  history/script.cc
  history/store.cc
  library/repository.cc
  metric/cost_table.cc
  metric/metric.cc
  metric/pricing.cc
  metric/score_matrix.cc
  service/comparing.cc
  service/file_commit.cc
  service/operands.cc
  service/reading.cc
  service/searching.cc
  service/service.cc
  service/tracking.cc
  service/upkeep.cc
  service/working_files.cc
  service/writing.cc
  text/decimal.cc
  text/encoding.cc
  text/forms.cc
  text/input.cc
  text/json.cc
  text/suggest.cc
  text/text.cc
  text/time.cc
  upkeep/upkeep.cc
  upkeep/verify.cc)

target_link_libraries(stemma_versioning
  PUBLIC stemma_storage nlohmann_json::nlohmann_json
  PRIVATE absl::cleanup absl::flat_hash_set absl::node_hash_map absl::time ICU::uc PkgConfig::xxhash ZLIB::ZLIB
          ${CMAKE_DL_LIBS})
target_include_directories(stemma_versioning PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_include_directories(stemma_versioning SYSTEM PRIVATE ${libgit2_INCLUDE_DIRS})
stemma_precompile(stemma_versioning)
