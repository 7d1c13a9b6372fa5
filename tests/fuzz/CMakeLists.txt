# The kernels under ASan and UBSan, for qa_sanitizers.py. To build in seconds and not minutes, they
# are hardly optimised, and made for this processor's widest vectors alone.
# UBSan's checks of pointers would add a third to the build, and ASan sees their worst outcomes.
set(sanitize -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
             -fno-sanitize=null,alignment,object-size,pointer-overflow
             -fno-sanitize-address-use-after-scope)
target_compile_options(mimopilot-kernels PUBLIC ${sanitize} -Og -g1 -march=native)
target_compile_definitions(mimopilot-kernels PUBLIC HWY_COMPILE_ONLY_STATIC _GLIBCXX_ASSERTIONS)

# Nor is the channel built, but for its parser.
get_target_property(unused mimopilot-kernels SOURCES)
list(FILTER unused INCLUDE REGEX "/channel/")
list(FILTER unused EXCLUDE REGEX "/config\\.cc")
set_source_files_properties(${unused} TARGET_DIRECTORY mimopilot-kernels
                            PROPERTIES HEADER_FILE_ONLY ON)

add_executable(mimopilot-fuzz fuzz.cc)
target_link_libraries(mimopilot-fuzz PRIVATE mimopilot-kernels)
target_link_options(mimopilot-fuzz PRIVATE ${sanitize})
