# Moves the staged Python files to where Debian's packages keep them.

if(NOT CPACK_GENERATOR STREQUAL DEB)
    return()
endif()
# The modules find the library by a relative path, so their depth must not change.
if(NOT CPACK_BUILT_PYTHON_DIR MATCHES "^lib/([^/]+)/([^/]+)$")
    message(FATAL_ERROR "For a .deb, configure with -DGR_PYTHON_DIR=lib/python3/dist-packages")
endif()
file(GLOB lib "${CPACK_TEMPORARY_DIRECTORY}/*/usr/lib")
file(RENAME "${lib}/${CMAKE_MATCH_1}" "${lib}/python3")
file(RENAME "${lib}/python3/${CMAKE_MATCH_2}" "${lib}/python3/dist-packages")
