set(build_package ${PROJECT_BINARY_DIR}/python/gnuradio/mimopilot)
set(install_package ${GR_PYTHON_DIR}/gnuradio/mimopilot)

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(_native NO_EXTRAS ${binding_sources})
target_link_libraries(_native PRIVATE gnuradio-mimopilot)
target_compile_options(_native PRIVATE -O1)
target_precompile_headers(_native PRIVATE bindings/bindings.h <gnuradio/block.h>)
file(RELATIVE_PATH library_from_package /${install_package} /${CMAKE_INSTALL_LIBDIR})
set_target_properties(_native PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${build_package}
    INSTALL_RPATH "$ORIGIN/${library_from_package}")

# The build tree links to the sources, so an edit to Python needs no rebuild.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} [a-z]* _*.py)
list(REMOVE_ITEM entries bindings)
file(MAKE_DIRECTORY ${build_package})
foreach(entry IN LISTS entries)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${build_package}/${entry} SYMBOLIC)
endforeach()
file(CONFIGURE OUTPUT ${build_package}/_version.py CONTENT "VERSION = \"${PROJECT_VERSION}\"\n")

install(TARGETS _native DESTINATION ${install_package})
install(FILES ${build_package}/_version.py DESTINATION ${install_package})
install(DIRECTORY ./ DESTINATION ${install_package}
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN CMakeLists.txt EXCLUDE)
