# `cpack` in the build tree makes a .deb, whatever prefix the build was configured with.

file(READ apt-packages.txt apt_packages)
string(REGEX REPLACE ".*# to run[^\n]*\n([^#]*)\n#.*" "\\1" needed_to_run "${apt_packages}")
string(REPLACE "\n" ", " needed_to_run "${needed_to_run}")
execute_process(
    COMMAND ${PYTHON_EXECUTABLE} -c
            "import sys; v = sys.version_info[1]; print(f'python3 (>= 3.{v}~), python3 (<< 3.{v + 1})')"
    OUTPUT_VARIABLE this_python OUTPUT_STRIP_TRAILING_WHITESPACE)

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gr-mimopilot authors" CACHE STRING "Maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION
    "Blocks, a Python module and the mimopilot command, with a simulated USRP.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${this_python}, ${needed_to_run}")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed, uhd-host")
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA cmake/deb/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# Packed as a component, it leaves alone the manifest that `uninstall` reads.
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
set(CPACK_COMPONENTS_ALL Unspecified)
set(CPACK_BUILT_PYTHON_DIR ${GR_PYTHON_DIR})
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/DebianLayout.cmake)
include(CPack)
