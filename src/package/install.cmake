# A parent project's program needs the shared library, and nothing else of ours.
if(NOT SPFFT_INSTALL)
  if(SPFFT_LIBRARY_TYPE STREQUAL SHARED AND WIN32)
    install(TARGETS spfft-jit RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR} COMPONENT runtime)
  elseif(SPFFT_LIBRARY_TYPE STREQUAL SHARED)
    install(TARGETS spfft-jit LIBRARY COMPONENT runtime NAMELINK_SKIP)
  endif()
  return()
endif()

include(CMakePackageConfigHelpers)

install(TARGETS spfft-jit EXPORT spfft-jit LIBRARY COMPONENT runtime NAMELINK_COMPONENT development
        RUNTIME COMPONENT runtime ARCHIVE COMPONENT development)
install(FILES ${PROJECT_SOURCE_DIR}/include/spfft.h ${PROJECT_SOURCE_DIR}/include/spfft.hpp TYPE INCLUDE COMPONENT development)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/spfft-jit TYPE INCLUDE COMPONENT development)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libspfft-jit${PROJECT_VERSION_MAJOR}
        RENAME copyright COMPONENT runtime)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/spfft-jit)
install(EXPORT spfft-jit NAMESPACE spfft:: FILE spfft-jit-targets.cmake DESTINATION ${cmake_folder} COMPONENT development)
configure_file(${CMAKE_CURRENT_LIST_DIR}/spfft-jit-config.cmake.in spfft-jit-config.cmake @ONLY)
write_basic_package_version_file(spfft-jit-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/spfft-jit-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/spfft-jit-config-version.cmake
        DESTINATION ${cmake_folder} COMPONENT development)

set(private_libraries "")
set(own_flags "")
set(run_path "")
if(APPLE AND SPFFT_LIBRARY_TYPE STREQUAL SHARED)
  # The library's name starts with @rpath, and dyld has no folder in which it looks unasked.
  set(run_path " -Wl,-rpath,\${libdir}")
endif()
if(SPFFT_LIBRARY_TYPE STREQUAL STATIC)
  foreach(library asmjit::asmjit spdlog::spdlog fmt::fmt)
    if(TARGET ${library})
      get_target_property(type ${library} TYPE)
      if(NOT type STREQUAL INTERFACE_LIBRARY)
        list(APPEND private_libraries $<TARGET_LINKER_FILE:${library}>)
      endif()
    endif()
  endforeach()
  list(APPEND private_libraries ${cxx_runtime} ${CMAKE_DL_LIBS} ${CMAKE_THREAD_LIBS_INIT})
  set(own_flags " -DSPFFT_JIT_STATIC")
endif()
# The prefix is known only then, since `cmake --install --prefix` may change it.
install(CODE "
  set(PROJECT_DESCRIPTION [[${PROJECT_DESCRIPTION}]])
  set(PROJECT_VERSION ${PROJECT_VERSION})
  set(libdir [[${CMAKE_INSTALL_LIBDIR}]])
  set(includedir [[${CMAKE_INSTALL_INCLUDEDIR}]])
  set(private_libraries [[${private_libraries}]])
  set(own_flags [[${own_flags}]])
  set(run_path [[${run_path}]])
  set(scratch [[${CMAKE_CURRENT_BINARY_DIR}]])
  include([[${CMAKE_CURRENT_LIST_DIR}/write_pc.cmake]])" COMPONENT development)

if(PROJECT_IS_TOP_LEVEL AND CMAKE_LIBRARY_ARCHITECTURE MATCHES "^(x86_64|aarch64)-linux-gnu$")
  include(${CMAKE_CURRENT_LIST_DIR}/debian.cmake)
endif()
