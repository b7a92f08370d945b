# A wheel holds its dependencies' code, so it takes their licences from wherever it took that.
option(SPFFT_NEEDS_LICENCES "Fail if a dependency's licence cannot be found, as for a wheel that will be handed on" OFF)

function(take_licence name)
  foreach(pattern ${ARGN})
    file(GLOB found LIST_DIRECTORIES false ${pattern})
    if(found)
      list(GET found 0 found)
      file(REAL_PATH ${found} found)
      install(FILES ${found} DESTINATION ${SKBUILD_METADATA_DIR}/licenses RENAME ${name}.txt COMPONENT python)
      return()
    endif()
  endforeach()
  if(SPFFT_NEEDS_LICENCES)
    message(FATAL_ERROR "The licence of ${name} is in none of these places: ${ARGN}")
  endif()
endfunction()

foreach(name asmjit spdlog fmt)
  # Conan's, vcpkg's, Debian's and Fedora's.
  take_licence(${name} ${${name}_PACKAGE_FOLDER_RELEASE}/licenses/* ${${name}_DIR}/copyright /usr/share/doc/lib${name}-dev/copyright
               /usr/share/licenses/${name}/*)
endforeach()
take_licence(nanobind ${nanobind_ROOT}/../../nanobind-*.dist-info/licenses/LICENSE ${nanobind_ROOT}/../../nanobind-*.dist-info/LICENSE)
# Its header opens with it.
file(READ ${nanobind_ROOT}/../ext/robin_map/include/tsl/robin_map.h header LIMIT 4096)
string(REGEX REPLACE "\\*/.*" "*/\n" header "${header}")
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/robin-map.txt "${header}")
take_licence(robin-map ${CMAKE_CURRENT_BINARY_DIR}/robin-map.txt)
