add_library(stemma_core STATIC
  alignment/aligner.cc
  alignment/avoidance.cc
  alignment/frontier.cc
  alignment/lasting_cuts.cc
  alignment/locate.cc
  alignment/matrices.cc
  alignment/piece_list.cc
  alignment/semi_local.cc
  alignment/strips.cc
  alignment/tiling.cc
  alignment/tracker.cc
  base/status.cc
  base/utf8.cc
  changes/tally.cc
  changes/transfers.cc
  changes/word_diff.cc
  distance/byte_wavefront.cc
  distance/cuts.cc
  distance/distance.cc
  distance/flat.cc
  distance/guide.cc
  distance/job.cc
  distance/letters.cc
  distance/line_diff.cc
  distance/mask_table.cc
  distance/piece_memo.cc
  distance/pieces.cc
  distance/row.cc
  distance/seeds.cc
  distance/sweep.cc
  distance/sweeper.cc
  distance/symbol_pair.cc
  distance/wavefront.cc
  estimate/estimate.cc
  estimate/lower_bounds.cc
  estimate/sampler.cc
  estimate/tree_distance.cc
  grammar/build.cc
  grammar/compare.cc
  grammar/fingerprint.cc
  grammar/grammar.cc
  grammar/read.cc
  grammar/revise.cc
  grammar/shared.cc
  kernel/kernel.cc
  kernel/portable.cc
  match/chain.cc
  match/hash_matches.cc
  monge/comb.cc
  monge/condensed.cc
  monge/condensed_product.cc
  monge/dominance.cc
  monge/monge_matrix.cc
  monge/permutation.cc
  monge/seaweeds.cc
  reading/projection.cc
  reading/tokenizer.cc
  search/analysis.cc
  search/end_costs.cc
  search/matcher.cc
  search/periodic_letters.cc
  search/periodic_search.cc
  search/piece_filter.cc
  search/puzzle.cc
  search/searcher.cc
  search/starts.cc
  weights/band_matrices.cc
  weights/dense.cc
  weights/gain_stripe.cc
  weights/letter_sums.cc
  weights/many_sources.cc
  weights/periods.cc
  weights/route.cc
  weights/weighted_cuts.cc
  weights/weighted_distance.cc
  weights/weighted_guide.cc
  weights/weighted_hierarchy.cc
  weights/weighted_letters.cc
  weights/weighted_locate.cc
  weights/weighted_matrices.cc
  weights/weighted_sweep.cc
  weights/weighted_tiling.cc
  weights/weights.cc)

if(STEMMA_X86)
  target_sources(stemma_core PRIVATE kernel/avx2.cc kernel/avx512.cc)
  set_source_files_properties(kernel/avx2.cc PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(kernel/avx512.cc PROPERTIES COMPILE_OPTIONS -mavx512bw)
  set_source_files_properties(kernel/avx2.cc kernel/avx512.cc PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endif()

target_include_directories(stemma_core PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(stemma_core
  PUBLIC absl::btree absl::fixed_array absl::flat_hash_map absl::flat_hash_set absl::function_ref absl::span
         absl::status absl::statusor absl::str_format absl::strings
         Threads::Threads
  PRIVATE ICU::uc)
stemma_precompile(stemma_core)
