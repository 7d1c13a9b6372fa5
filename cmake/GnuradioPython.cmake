# Chooses the Python that can import GNU Radio, which need not be the first on the path,
# and where below the prefix that Python looks for packages.

function(imports_gnuradio result python)
    execute_process(COMMAND ${python} -c "import gnuradio.gr"
                    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(NOT status EQUAL 0)
        set(${result} FALSE PARENT_SCOPE)
    endif()
endfunction()

find_program(PYTHON_EXECUTABLE python3 VALIDATOR imports_gnuradio)
if(NOT PYTHON_EXECUTABLE)
    message(FATAL_ERROR "No python3 here can import GNU Radio. Install GNU Radio 3.10 "
                        "(on Debian: apt-get install gnuradio gnuradio-dev), "
                        "or name its Python with -DPYTHON_EXECUTABLE=...")
endif()

if(NOT DEFINED GR_PYTHON_DIR)
    execute_process(
        COMMAND ${PYTHON_EXECUTABLE} ${PROJECT_SOURCE_DIR}/scripts/python_install_dir.py
                ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE GR_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE
        COMMAND_ERROR_IS_FATAL ANY)
endif()
