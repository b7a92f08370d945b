# Finds an asmjit with which our code compiles. A failure is not remembered, so the next configure looks again.
include(CheckCXXSourceCompiles)

macro(refuse_asmjit reason)
  unset(asmjit_DIR CACHE)
  unset(SPFFT_ASMJIT_FITS CACHE)
  message(FATAL_ERROR "${reason} These versions work, with both the x86 and the AArch64 back end: upstream's 1.9 (5b5b0b3, "
                      "Debian 12), 1.11 (1da9e4d, Debian 13 and Ubuntu 24.04), 1.17 (a3199e8, Fedora 44) and 1.21 (0bd5787). "
                      ${SPFFT_HOW_TO_INSTALL})
endmacro()

if(NOT TARGET asmjit::asmjit)
  find_package(asmjit CONFIG QUIET)
  if(NOT asmjit_FOUND)
    refuse_asmjit("asmjit was not found.")
  endif()
endif()

# A parent project's own asmjit is not built yet, and cannot be tried.
get_target_property(asmjit_is_imported asmjit::asmjit IMPORTED)
if(asmjit_is_imported AND NOT SPFFT_ASMJIT_FITS STREQUAL "${asmjit_DIR}")
  configure_file(${CMAKE_CURRENT_LIST_DIR}/targets/asmjit_probe.cpp.in asmjit_probe.cpp COPYONLY)
  # Conan describes a package only for the build type that was asked for, which may be any that this build has.
  set(build_types Debug)
  get_target_property(asmjit_type asmjit::asmjit TYPE)
  if(asmjit_type STREQUAL INTERFACE_LIBRARY AND (CMAKE_BUILD_TYPE OR CMAKE_CONFIGURATION_TYPES))
    set(build_types ${CMAKE_BUILD_TYPE} ${CMAKE_CONFIGURATION_TYPES})
  endif()
  foreach(build_type ${build_types})
    set(CMAKE_TRY_COMPILE_CONFIGURATION ${build_type})
    try_compile(fits ${CMAKE_CURRENT_BINARY_DIR} ${CMAKE_CURRENT_BINARY_DIR}/asmjit_probe.cpp
                CMAKE_FLAGS -DINCLUDE_DIRECTORIES=${PROJECT_SOURCE_DIR}
                LINK_LIBRARIES asmjit::asmjit OUTPUT_VARIABLE complaints)
    set(does_fit ${fits})
    unset(fits CACHE)
    if(does_fit)
      break()
    endif()
  endforeach()
  if(NOT does_fit)
    file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/asmjit_probe.log "${complaints}")
    refuse_asmjit("Our code does not compile with the asmjit in ${asmjit_DIR}: see ${CMAKE_CURRENT_BINARY_DIR}/asmjit_probe.log.")
  endif()
  set(SPFFT_ASMJIT_FITS "${asmjit_DIR}" CACHE INTERNAL "The asmjit that passed the probe")
  unset(SPFFT_ASMJIT_LINKS_SHARED CACHE)
endif()

# Only a shared library links this.
add_library(spfft_asmjit_shim INTERFACE)
if(asmjit_is_imported AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  set(CMAKE_REQUIRED_LIBRARIES asmjit::asmjit)
  set(CMAKE_REQUIRED_LINK_OPTIONS -shared)
  check_cxx_source_compiles("#include <asmjit/core.h>\nint main() { asmjit::CodeHolder code; }" SPFFT_ASMJIT_LINKS_SHARED)
  unset(CMAKE_REQUIRED_LIBRARIES)
  unset(CMAKE_REQUIRED_LINK_OPTIONS)
  if(NOT SPFFT_ASMJIT_LINKS_SHARED)
    target_sources(spfft_asmjit_shim INTERFACE ${CMAKE_CURRENT_LIST_DIR}/os/linux/stderr_shim.c)
    target_link_options(spfft_asmjit_shim INTERFACE LINKER:--wrap=stderr)
  endif()
endif()
