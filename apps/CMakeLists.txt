file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/mimopilot_command.py
     ${PROJECT_BINARY_DIR}/python/mimopilot_command.py SYMBOLIC)
install(FILES mimopilot_command.py DESTINATION ${GR_PYTHON_DIR})

# For a wheel, pip writes the launcher.
if(NOT SKBUILD)
    file(RELATIVE_PATH packages_from_bin /${CMAKE_INSTALL_BINDIR} /${GR_PYTHON_DIR})
    configure_file(mimopilot.in ${PROJECT_BINARY_DIR}/bin/mimopilot @ONLY)
    install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/mimopilot TYPE BIN)
endif()
