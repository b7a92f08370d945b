add_custom_target(drop_in)

function(add_drop_in name)
  add_library(spfft_${name} SHARED ${ARGN})
  add_dependencies(drop_in spfft_${name})
  set_target_properties(spfft_${name} PROPERTIES OUTPUT_NAME ${name} SOVERSION 3 INSTALL_RPATH "$ORIGIN;$ORIGIN/../.."
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/spfft-jit/fftw3)
  install(TARGETS spfft_${name} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/spfft-jit/fftw3 COMPONENT runtime NAMELINK_COMPONENT development)
endfunction()

foreach(name fftw3 fftw3f)
  add_drop_in(${name} plan.cpp plan_functions.cpp planners.cpp process_functions.cpp shapes.cpp wisdom_functions.cpp)
  target_include_directories(spfft_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(spfft_${name} PRIVATE spfft::jit spfft_guest_flags ${CMAKE_DL_LIBS})
  target_compile_options(spfft_${name} PRIVATE ${SPFFT_WARNINGS})
  # Our calls to our own functions must not reach a real FFTW in the same process.
  target_link_options(spfft_${name} PRIVATE LINKER:-Bsymbolic-functions LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  foreach(companion threads omp)
    add_drop_in(${name}_${companion} companion.c)
    target_link_libraries(spfft_${name}_${companion} PRIVATE spfft_${name})
    target_link_options(spfft_${name}_${companion} PRIVATE LINKER:--no-as-needed)
  endforeach()
endforeach()
target_compile_definitions(spfft_fftw3f PRIVATE SPFFT_FFTW_SINGLE)
