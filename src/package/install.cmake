include(CMakePackageConfigHelpers)

install(TARGETS spfft-jit EXPORT spfft-jit LIBRARY COMPONENT runtime NAMELINK_COMPONENT development)
install(FILES ${PROJECT_SOURCE_DIR}/include/spfft.h ${PROJECT_SOURCE_DIR}/include/spfft.hpp TYPE INCLUDE COMPONENT development)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libspfft-jit${PROJECT_VERSION_MAJOR}
        RENAME copyright COMPONENT runtime)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/spfft-jit)
install(EXPORT spfft-jit NAMESPACE spfft:: FILE spfft-jit-config.cmake DESTINATION ${cmake_folder} COMPONENT development)
write_basic_package_version_file(spfft-jit-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/spfft-jit-config-version.cmake DESTINATION ${cmake_folder} COMPONENT development)

# Relative to the file itself, so that `cmake --install --prefix` works.
file(RELATIVE_PATH headers_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${CMAKE_CURRENT_LIST_DIR}/spfft-jit.pc.in spfft-jit.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/spfft-jit.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT development)

if(PROJECT_IS_TOP_LEVEL AND CMAKE_LIBRARY_ARCHITECTURE MATCHES "^(x86_64|aarch64)-linux-gnu$")
  include(${CMAKE_CURRENT_LIST_DIR}/debian.cmake)
endif()
