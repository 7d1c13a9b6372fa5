# UHD loads every file in a folder on UHD_MODULE_PATH, so the plug-in has one to itself. It lies
# in the Python package, where that finds it both in the build tree and once installed.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(mimopilot-sim-usrp MODULE ${sources})
target_include_directories(mimopilot-sim-usrp SYSTEM PRIVATE ${UHD_INCLUDE_DIRS})
target_link_libraries(mimopilot-sim-usrp PRIVATE gnuradio-mimopilot ${UHD_LIBRARIES})
# Without this GCC does not vectorise the converters' limits.
target_compile_options(mimopilot-sim-usrp PRIVATE -fno-trapping-math)

set(folder gnuradio/mimopilot/uhd_modules)
file(RELATIVE_PATH library_from_folder /${GR_PYTHON_DIR}/${folder} /${CMAKE_INSTALL_LIBDIR})
set_target_properties(mimopilot-sim-usrp PROPERTIES
    UNITY_BUILD ON
    UNITY_BUILD_BATCH_SIZE 0
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python/${folder}
    INSTALL_RPATH "$ORIGIN/${library_from_folder}")
install(TARGETS mimopilot-sim-usrp DESTINATION ${GR_PYTHON_DIR}/${folder})
