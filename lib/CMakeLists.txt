file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS kernel/*.cc)
file(GLOB_RECURSE block_sources CONFIGURE_DEPENDS blocks/*.cc)

add_library(gnuradio-mimopilot SHARED ${kernel_sources} ${block_sources})
target_compile_features(gnuradio-mimopilot PUBLIC cxx_std_20)
target_include_directories(gnuradio-mimopilot
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(gnuradio-mimopilot
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE gnuradio::gnuradio-fft Eigen3::Eigen hwy::hwy PkgConfig::fftw ZLIB::ZLIB)
# Without these GCC calls a library routine for every complex product and square root.
target_compile_options(gnuradio-mimopilot
    PRIVATE -fno-math-errno $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
# Processors with SSSE3 but not SSE4 are too rare to build every kernel once more for.
# ARM's scalable vectors cannot be members of a struct, so NEON serves there.
target_compile_definitions(gnuradio-mimopilot
    PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
set_target_properties(gnuradio-mimopilot PROPERTIES
    DEFINE_SYMBOL gnuradio_mimopilot_EXPORTS
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
# The blocks only move buffers, and GNU Radio's headers are slow to optimise.
set_source_files_properties(${block_sources} PROPERTIES COMPILE_OPTIONS -O1)

install(TARGETS gnuradio-mimopilot EXPORT gnuradio-mimopilotTargets)
