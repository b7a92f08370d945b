find_path(CLI11_INCLUDE_DIR CLI/CLI.hpp)
find_package(nlohmann_json CONFIG QUIET)
if(NOT CLI11_INCLUDE_DIR OR NOT nlohmann_json_FOUND)
  message(STATUS "The spfft tool is not built: it needs libcli11-dev and nlohmann-json3-dev")
  return()
endif()

add_executable(spfft main.cpp bench_command.cpp context_gain.cpp paper_command.cpp plan_command.cpp wisdom_command.cpp with_fftw_command.cpp)
target_include_directories(spfft SYSTEM PRIVATE ${CLI11_INCLUDE_DIR})
target_link_libraries(spfft PRIVATE spfft_internals spfft_os_extras nlohmann_json::nlohmann_json)
target_compile_options(spfft PRIVATE ${SPFFT_WARNINGS})
file(RELATIVE_PATH libraries_from_tool ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
target_compile_definitions(spfft PRIVATE SPFFT_VERSION="${PROJECT_VERSION}" SPFFT_LIBRARIES_FROM_TOOL="${libraries_from_tool}"
                           SPFFT_LIBRARY_FILE="$<TARGET_FILE_NAME:spfft-jit>")
set_target_properties(spfft PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# Parsing arguments is never hot, and optimising CLI11 takes longer than the rest of the tool.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS $<$<NOT:$<BOOL:${MSVC}>>:-O0>)

install(TARGETS spfft COMPONENT runtime)
file(ARCHIVE_CREATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/spfft.1.gz PATHS ${CMAKE_CURRENT_SOURCE_DIR}/spfft.1 FORMAT raw COMPRESSION GZip)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS spfft.1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/spfft.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT runtime)
