# `cmake --install`, and `cpack` for a Debian package of the same files.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/stemma)
write_basic_package_version_file(stemmaConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS stemma)
install(TARGETS stemma_library EXPORT stemmaTargets)
install(DIRECTORY include/stemma TYPE INCLUDE)
install(EXPORT stemmaTargets NAMESPACE stemma:: DESTINATION ${package_folder})
install(FILES cmake/stemmaConfig.cmake ${PROJECT_BINARY_DIR}/stemmaConfigVersion.cmake
        DESTINATION ${package_folder})

# The program writes its own manual and completions.
set(generated ${PROJECT_BINARY_DIR}/generated)
add_custom_command(OUTPUT ${generated}/stemma.1 ${generated}/stemma.bash DEPENDS stemma
  COMMAND stemma man > ${generated}/stemma.1
  COMMAND stemma completion bash > ${generated}/stemma.bash)
add_custom_target(stemma_manual ALL DEPENDS ${generated}/stemma.1)
install(FILES ${generated}/stemma.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/stemma.bash RENAME stemma
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Stemma project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Versioned documents with exact, fast edit distances")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The command-line program, and the C++ library with its header.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION vcs)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# No scan finds these: `import git` runs git, and users link the others.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "git (>= 1:2.31), libabsl-dev, libcapnp-dev, capnproto, \
libicu-dev, librocksdb-dev, libxxhash-dev, zlib1g-dev")
set(CPACK_STRIP_FILES ON)
include(CPack)
