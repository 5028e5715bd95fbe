add_library(stemma_core STATIC
  base/status.cc
  base/utf8.cc
  changes/diff_stat.cc
  changes/line_diff.cc
  changes/merge.cc
  changes/merge_alignment.cc
  changes/merge_carry.cc
  changes/merge_contests.cc
  changes/merge_lines.cc
  changes/merge_markers.cc
  changes/merge_moves.cc
  changes/merge_weave.cc
  changes/merge_words.cc
  changes/patchwork.cc
  changes/sliding.cc
  changes/transfers.cc
  changes/word_diff.cc
  estimate/estimate.cc
  estimate/sampler.cc
  estimate/tree_distance.cc
  grammar/build.cc
  grammar/byte_source.cc
  grammar/compare.cc
  grammar/fingerprint.cc
  grammar/grammar.cc
  grammar/read.cc
  grammar/replace.cc
  grammar/revise.cc
  grammar/shared.cc
  grammar/window_matches.cc
  kernel/kernel.cc
  kernel/portable.cc
  match/chain.cc
  match/hash_matches.cc
  model/letters.cc
  model/periods.cc
  model/run_context.cc
  model/symbol_pair.cc
  model/tile_grid.cc
  model/weights.cc
  monge/comb.cc
  monge/condensed_product.cc
  monge/monge_matrix.cc
  monge/permutation.cc
  monge/seaweeds.cc
  plan/locate.cc
  plan/planner.cc
  plan/semi_local.cc
  plan/unit_engines.cc
  plan/weighted_engines.cc
  search/analysis.cc
  search/end_costs.cc
  search/matcher.cc
  search/periodic_letters.cc
  search/periodic_search.cc
  search/pigeonhole_filter.cc
  search/puzzle.cc
  search/searcher.cc
  search/starts.cc
  tokens/projection.cc
  tokens/token_letters.cc
  tokens/tokenizer.cc
  tokens/word_breaker.cc
  tracking/aligner.cc
  tracking/floor_meter.cc
  tracking/floor_model.cc
  tracking/floor_sweep.cc
  tracking/frontier.cc
  tracking/letter_source.cc
  tracking/move.cc
  tracking/path.cc
  tracking/path_costs.cc
  tracking/path_edits.cc
  tracking/path_update.cc
  tracking/tracker.cc
  tracking/tracker_typing.cc
  tracking/window_finder.cc
  unit/byte_wavefront.cc
  unit/cuts.cc
  unit/flat.cc
  unit/guide.cc
  unit/mask_table.cc
  unit/piece_memo.cc
  unit/row.cc
  unit/seaweed_matrices.cc
  unit/seeds.cc
  unit/sweep.cc
  unit/sweeper.cc
  unit/tiling.cc
  unit/wavefront.cc
  weighted/band_distance.cc
  weighted/band_matrices.cc
  weighted/gain_stripe.cc
  weighted/letter_sums.cc
  weighted/many_sources.cc
  weighted/weighted_flat.cc
  weighted/weighted_guide.cc
  weighted/weighted_matrices.cc
  weighted/weighted_sweep.cc
  weighted/weighted_tiling.cc)

if(STEMMA_X86)
  target_sources(stemma_core PRIVATE kernel/avx2.cc kernel/avx512.cc)
  set_source_files_properties(kernel/avx2.cc PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(kernel/avx512.cc PROPERTIES COMPILE_OPTIONS -mavx512bw)
  set_source_files_properties(kernel/avx2.cc kernel/avx512.cc PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endif()

target_include_directories(stemma_core PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(stemma_core
  PUBLIC absl::btree absl::cleanup absl::fixed_array absl::flat_hash_map absl::flat_hash_set absl::function_ref
         absl::span absl::status absl::statusor absl::str_format absl::strings
         Threads::Threads
  PRIVATE ICU::uc)
stemma_precompile(stemma_core)
