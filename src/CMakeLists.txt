if(NOT TARGET spdlog::spdlog)
  find_package(spdlog CONFIG QUIET)
  if(NOT spdlog_FOUND)
    message(FATAL_ERROR "spdlog was not found. " ${SPFFT_HOW_TO_INSTALL})
  endif()
endif()
set(logger spdlog::spdlog)
if(SKBUILD AND TARGET spdlog::spdlog_header_only)
  # A wheel must run where neither spdlog nor fmt is installed.
  set(logger spdlog::spdlog_header_only)
  add_compile_definitions(FMT_HEADER_ONLY)
endif()
find_package(Threads REQUIRED)
include(CheckLinkerFlag)

set(folders algorithms interfaces/api jobs planner problem process program runtime)
list(TRANSFORM folders APPEND /*.cpp OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
add_library(spfft_core OBJECT ${sources})
target_include_directories(spfft_core PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(spfft_core PUBLIC ${logger} Threads::Threads ${CMAKE_DL_LIBS} PRIVATE spfft_guest_flags)
target_compile_options(spfft_core PRIVATE ${SPFFT_WARNINGS})
if(WIN32)
  target_compile_definitions(spfft_core PRIVATE $<IF:$<STREQUAL:${SPFFT_LIBRARY_TYPE},SHARED>,SPFFT_JIT_BUILDING,SPFFT_JIT_STATIC>)
endif()

# The same objects, for the tool and the tests, which look inside.
add_library(spfft_internals STATIC EXCLUDE_FROM_ALL)
target_link_libraries(spfft_internals PUBLIC spfft_core spfft_generator)
target_compile_definitions(spfft_internals INTERFACE SPFFT_JIT_STATIC)

add_library(spfft-jit ${SPFFT_LIBRARY_TYPE} $<TARGET_OBJECTS:spfft_core> $<TARGET_OBJECTS:spfft_generator>)
add_library(spfft::jit ALIAS spfft-jit)
target_link_libraries(spfft-jit PRIVATE asmjit::asmjit ${logger} Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(spfft-jit INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(spfft-jit PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} EXPORT_NAME jit
                      LINKER_LANGUAGE CXX LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

if(SPFFT_LIBRARY_TYPE STREQUAL STATIC)
  # A program in C is linked without these.
  set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
  list(REMOVE_ITEM cxx_runtime "" ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
  list(REMOVE_DUPLICATES cxx_runtime)
  target_link_libraries(spfft-jit PRIVATE ${cxx_runtime})
  target_compile_definitions(spfft-jit INTERFACE SPFFT_JIT_STATIC)
elseif(APPLE)
  check_linker_flag(CXX LINKER:-exported_symbol,_main SPFFT_LINKER_LISTS_EXPORTS)
  if(SPFFT_LINKER_LISTS_EXPORTS)
    target_link_options(spfft-jit PRIVATE LINKER:-exported_symbol,_spfft_*)
  endif()
elseif(NOT WIN32)
  target_link_libraries(spfft-jit PRIVATE spfft_asmjit_shim)
  # Bound at load, so execute never enters the dynamic linker; never unloaded, since workers may live.
  target_link_options(spfft-jit PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/interfaces/api/exports.map
                      LINKER:-z,now LINKER:-z,nodelete LINKER:-Bsymbolic)
  # gdb 15 passes over a local descriptor. This changes the symbol table alone, and exports nothing.
  if(CMAKE_OBJCOPY)
    add_custom_command(TARGET spfft-jit POST_BUILD COMMAND ${CMAKE_OBJCOPY} --globalize-symbol=__jit_debug_descriptor
                       $<TARGET_FILE:spfft-jit>)
  endif()
endif()

if(SPFFT_BUILD_FFTW AND SPFFT_LIBRARY_TYPE STREQUAL SHARED)
  add_subdirectory(interfaces/fftw)
endif()
if(SPFFT_BUILD_TOOL)
  add_subdirectory(interfaces/tool)
endif()
if(SPFFT_BUILD_PYTHON)
  add_subdirectory(interfaces/python)
endif()
include(package/install.cmake)
