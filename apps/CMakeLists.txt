file(RELATIVE_PATH packages_from_bin /${CMAKE_INSTALL_BINDIR} /${GR_PYTHON_DIR})
configure_file(mimopilot.in ${PROJECT_BINARY_DIR}/bin/mimopilot @ONLY)
install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/mimopilot TYPE BIN)
