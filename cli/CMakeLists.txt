find_package(CLI11 REQUIRED)

add_executable(stemma
  arguments.cc
  command.cc
  commands/backup.cc
  commands/batch.cc
  commands/blame.cc
  commands/branch.cc
  commands/cat.cc
  commands/commit.cc
  commands/completion.cc
  commands/diff.cc
  commands/diff_folder.cc
  commands/distance.cc
  commands/drop.cc
  commands/edit.cc
  commands/export_git.cc
  commands/gc.cc
  commands/import_git.cc
  commands/import_trace.cc
  commands/locate.cc
  commands/log.cc
  commands/log_folder.cc
  commands/ls.cc
  commands/man.cc
  commands/merge.cc
  commands/merge_file.cc
  commands/mv.cc
  commands/nearest.cc
  commands/redact.cc
  commands/report.cc
  commands/restore.cc
  commands/rm.cc
  commands/search.cc
  commands/show.cc
  commands/stats.cc
  commands/status.cc
  commands/tag.cc
  commands/track.cc
  commands/untrack.cc
  commands/verify.cc
  comparing.cc
  context.cc
  erasing.cc
  estimating.cc
  folders.cc
  git_habits.cc
  json_text.cc
  main.cc
  merging.cc
  operands.cc
  output.cc
  pager.cc
  parser.cc
  redline.cc
  render/columns.cc
  render/git_patch.cc
  render/graph.cc
  render/hit_line.cc
  render/hunks.cc
  render/log_entry.cc
  render/style.cc
  render/unified.cc
  render/words.cc
  report/assets.cc
  report/diff_page.cc
  report/page.cc
  terminal.cc
  versions.cc)

set_source_files_properties(parser.cc PROPERTIES
  COMPILE_DEFINITIONS STEMMA_VERSION="${PROJECT_VERSION}")
set_target_properties(stemma PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(stemma PRIVATE stemma_versioning CLI11::CLI11 PkgConfig::nettle ZLIB::ZLIB)
stemma_precompile(stemma)
if(STEMMA_STATIC_DEPENDENCIES AND NOT STEMMA_SANITIZE)
  target_link_options(stemma PRIVATE -static-libstdc++ -static-libgcc LINKER:--gc-sections)
endif()

# The pages' style and scripts are built into the program.
foreach(asset body.html diff_page.js page.css redline.css redline.html redline.js reflow.js report.js
              report_diff.js rough_diff.js rows.js)
  file(READ report/${asset} ${asset})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/${asset})
endforeach()
configure_file(report/assets.h.in ${PROJECT_BINARY_DIR}/generated/cli/report_assets.h @ONLY)
target_include_directories(stemma SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/generated)
