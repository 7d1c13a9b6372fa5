file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS kernel/*.cc)
file(GLOB_RECURSE block_sources CONFIGURE_DEPENDS blocks/*.cc)

function(add_library_part name)
    add_library(${name} OBJECT ${ARGN})
    set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_include_directories(${name}
        PUBLIC ${PROJECT_SOURCE_DIR}/include PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_definitions(${name} PRIVATE gnuradio_mimopilot_EXPORTS)
    target_link_libraries(${name} PUBLIC gnuradio::gnuradio-runtime)
    # Without these GCC calls a library routine for every complex product and square root.
    target_compile_options(${name}
        PRIVATE -fno-math-errno $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
endfunction()

add_library_part(mimopilot-kernels ${kernel_sources})
target_link_libraries(mimopilot-kernels
    PRIVATE gnuradio::gnuradio-fft Eigen3::Eigen hwy::hwy PkgConfig::fftw ZLIB::ZLIB)
# Processors with SSSE3 but not SSE4 are too rare to build every kernel once more for.
# ARM's scalable vectors cannot be members of a struct, so NEON serves there.
target_compile_definitions(mimopilot-kernels
    PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
target_precompile_headers(mimopilot-kernels PRIVATE ${standard_headers})

add_library_part(mimopilot-blocks ${block_sources})
# The blocks only move buffers, and GNU Radio's headers are slow to optimise.
target_compile_options(mimopilot-blocks PRIVATE -O1)
target_precompile_headers(mimopilot-blocks PRIVATE ${standard_headers} <gnuradio/block.h>)

add_library(gnuradio-mimopilot SHARED)
target_compile_features(gnuradio-mimopilot PUBLIC cxx_std_20)
target_include_directories(gnuradio-mimopilot
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gnuradio-mimopilot
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:mimopilot-kernels> $<BUILD_INTERFACE:mimopilot-blocks>)
# A wheel cannot hold the symbolic links of a versioned library.
if(NOT SKBUILD)
    set_target_properties(gnuradio-mimopilot PROPERTIES
        VERSION ${PROJECT_VERSION}
        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endif()

install(TARGETS gnuradio-mimopilot EXPORT gnuradio-mimopilotTargets)
