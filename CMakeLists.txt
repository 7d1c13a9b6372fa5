cmake_minimum_required(VERSION 3.24)

file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(gr-mimopilot VERSION ${version} LANGUAGES C CXX
        DESCRIPTION "MIMO-OFDM training design, simulation and USRP measurement for GNU Radio")
# The version and the package's dependencies are read from these.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS pyproject.toml apt-packages.txt)

option(MIMOPILOT_WERROR "Treat compiler warnings as errors" OFF)
option(MIMOPILOT_FUZZ "Build the kernels with sanitizers, for the fuzzer alone" OFF)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

if(SKBUILD)
    # A wheel's prefix is the folder of Python packages, and the library goes inside ours.
    set(GR_PYTHON_DIR .)
    set(CMAKE_INSTALL_LIBDIR gnuradio/mimopilot/lib)
    set(CMAKE_INSTALL_DATADIR ${SKBUILD_DATA_DIR}/share)
endif()
include(GNUInstallDirs)
include(cmake/GnuradioPython.cmake)
include(cmake/Dependencies.cmake)
include(cmake/CommonHeaders.cmake)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${MIMOPILOT_WERROR})
add_compile_options(-Wall -Wextra)

add_subdirectory(lib)
if(MIMOPILOT_FUZZ)
    add_subdirectory(tests/fuzz)
    return()
endif()
add_subdirectory(lib/sim_usrp)
add_subdirectory(python/mimopilot)
add_subdirectory(apps)
add_subdirectory(grc)
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/mimopilot
        PATTERN __pycache__ EXCLUDE)
if(NOT SKBUILD)
    include(cmake/Install.cmake)
    include(cmake/Package.cmake)
endif()
