# Loading shared libraries took over half the time of a short command, so the
# static archive is linked wherever one lies beside the shared library.
option(STEMMA_STATIC_DEPENDENCIES "Link dependencies statically where possible" ON)

# Replaces each shared library in the list `variable` by its archive, if any.
function(stemma_prefer_archives variable)
  set(result "")
  foreach(path IN LISTS ${variable})
    string(REGEX REPLACE "(-[0-9.]+)?\\.so(\\.[0-9.]+)?$" ".a" archive "${path}")
    if(STEMMA_STATIC_DEPENDENCIES AND EXISTS "${archive}")
      set(path "${archive}")
    endif()
    list(APPEND result "${path}")
  endforeach()
  set(${variable} "${result}" PARENT_SCOPE)
endfunction()

# Does so for every target that this directory has imported.
function(stemma_link_imports_statically)
  get_directory_property(targets IMPORTED_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(configurations ${target} IMPORTED_CONFIGURATIONS)
    list(TRANSFORM configurations PREPEND IMPORTED_LOCATION_)
    foreach(property IN LISTS configurations ITEMS IMPORTED_LOCATION INTERFACE_LINK_LIBRARIES)
      get_target_property(paths ${target} ${property})
      if(paths)
        stemma_prefer_archives(paths)
        set_target_properties(${target} PROPERTIES ${property} "${paths}")
      endif()
    endforeach()
  endforeach()
endfunction()
